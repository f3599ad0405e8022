package io.txsync.bench;

import static io.txsync.bench.Comparison.NO_TARGET;

import io.txsync.bench.workloads.BufferBenchmark;
import io.txsync.bench.workloads.LockKind;
import io.txsync.bench.workloads.ReadWriteBenchmark;
import io.txsync.bench.workloads.ReadWriteBenchmark.Kind;
import io.txsync.bench.workloads.WaitBenchmark;
import java.util.ArrayList;
import java.util.List;

/** The part of the {@link Catalog} that covers conditions, worst waits and the read-write lock. */
final class LockCatalog {
  /** A wait of at most one and a half times the peer's. */
  private static final Target WORST_WAIT = Target.atLeast(0.67);

  private final List<Comparison> comparisons = new ArrayList<>();

  private LockCatalog() {}

  static List<Comparison> all() {
    LockCatalog catalog = new LockCatalog();
    for (int consumers : new int[] {1, 4}) {
      Measurement buffer = Measurement.of(BufferBenchmark.class, "plain", consumers);
      catalog.addBuffer("plain", buffer);
      catalog.addBuffer("virtual", buffer.onVirtualThreads());
    }
    for (int threads : new int[] {8, 64, 256}) {
      catalog.addWorstWait(threads);
    }
    catalog.addReadWrite(1, 0.9);
    catalog.addReadWrite(2, 3);
    catalog.addReadWrite(8, 2);
    return catalog.comparisons;
  }

  private void addBuffer(String variant, Measurement work) {
    comparisons.add(
        new Comparison(
            "lock/buffer/" + variant + "/" + work.threads(),
            work.on(LockKind.AAHTM_TICKET),
            "ReentrantLock",
            work.on(LockKind.REENTRANT),
            0.9));
  }

  private void addWorstWait(int threads) {
    Measurement work = Measurement.of(WaitBenchmark.class, "counter", threads).with("entries", 0);
    comparisons.add(
        new Comparison(
            "worst-wait/counter/plain/" + threads,
            work.on(LockKind.AAHTM_TICKET),
            "ReentrantLock",
            work.on(LockKind.REENTRANT),
            WORST_WAIT,
            Metric.LONGEST_WAIT));
  }

  private void addReadWrite(int threads, double targetWithRareWrites) {
    Measurement work = Measurement.of(ReadWriteBenchmark.class, "readOrWrite", threads);
    Measurement rare = work.with("writesPerMille", 1);
    addReadWrite("rare-writes/jdk", rare, Kind.REENTRANT, targetWithRareWrites);
    addReadWrite("rare-writes/stamped", rare, Kind.STAMPED, NO_TARGET);
    addReadWrite("many-writes/jdk", work.with("writesPerMille", 100), Kind.REENTRANT, 0.9);
  }

  private void addReadWrite(String name, Measurement work, Kind peer, double target) {
    comparisons.add(
        new Comparison(
            "read-write/" + name + "/" + work.threads(),
            work.on(Kind.AAHTM),
            peer == Kind.STAMPED ? "StampedLock" : "ReentrantReadWriteLock",
            work.on(peer),
            target));
  }
}
