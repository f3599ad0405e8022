package io.txsync.bench.workloads;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * The times that one thread takes for its batches of calls, with or without the collector's pauses.
 * The longest bounds the longest call. The JVM counts its pauses in milliseconds, so a batch that
 * met one may be off by as much.
 */
@State(Scope.Thread)
public class Pauses {
  /** The calls in a batch. Reading the clock around each would cost as much as the call. */
  static final int BATCH = 64;

  /** No collection is shorter, so the collector need not be asked after a faster batch. */
  private static final long SHORTEST_COLLECTION_NANOS = 100_000;

  /** A concurrent collector's cycles stop no thread, and it reports its pauses separately. */
  private static final List<GarbageCollectorMXBean> COLLECTORS =
      ManagementFactory.getGarbageCollectorMXBeans().stream()
          .filter(collector -> !collector.getName().endsWith("Cycles"))
          .toList();

  private final Histogram nanos = CostProfiler.newWaitHistogram();
  private long batchStart;
  private long collectionNanos;

  @Setup(Level.Iteration)
  public void start() {
    collectionNanos = collectionNanos();
    batchStart = System.nanoTime();
  }

  /** Ends a batch and begins the next, so that no collection falls between two. */
  void endBatch() {
    long now = System.nanoTime();
    nanos.recordValue(now - batchStart);
    batchStart = now;
  }

  /** As {@link #endBatch}, less the collector's pauses. */
  void endBatchLessCollections() {
    long now = System.nanoTime();
    long elapsed = now - batchStart;
    batchStart = now;
    if (elapsed >= SHORTEST_COLLECTION_NANOS) {
      long before = collectionNanos;
      collectionNanos = collectionNanos();
      elapsed -= collectionNanos - before;
    }
    nanos.recordValue(Math.max(elapsed, 0));
  }

  private static long collectionNanos() {
    return TimeUnit.MILLISECONDS.toNanos(
        COLLECTORS.stream().mapToLong(GarbageCollectorMXBean::getCollectionTime).sum());
  }
}
