package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * {@link TreeMapBenchmark}, with every acquisition timed from the call until the lock is held. A
 * scout's time is part of the wait.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class WaitBenchmark {
  /** One thread's waits. */
  @State(Scope.Thread)
  public static class Waits {
    final Histogram nanos = CostProfiler.newWaitHistogram();
  }

  @Param public LockKind subject;

  @Param({"5000", "5000000"})
  public int entries;

  private final Object monitor = new Object();
  private Map<Integer, Integer> map;
  private Lock lock;

  @SuppressWarnings("UnusedVariable") // incrementing it is the work
  private long count;

  @Setup
  public void setUp() {
    lock = subject.create();
    map = TreeMapBenchmark.halfFull(entries);
  }

  @Benchmark
  public @Nullable Integer plain(Waits waits) {
    Integer key = nextKey();
    long start = System.nanoTime();
    lock.lock();
    return updateAndUnlock(key, start, waits);
  }

  @Benchmark
  public @Nullable Integer scouted(Waits waits) {
    Integer key = nextKey();
    long start = System.nanoTime();
    ((TxLock) lock).lock(() -> map.get(key));
    return updateAndUnlock(key, start, waits);
  }

  /** It increments a counter, and ignores the tree. */
  @Benchmark
  public void counter(Waits waits) {
    long start = System.nanoTime();
    long held;
    lock.lock();
    try {
      held = System.nanoTime();
      count++;
    } finally {
      lock.unlock();
    }
    waits.nanos.recordValue(held - start);
  }

  /** It ignores the subject. */
  @Benchmark
  public @Nullable Integer monitor(Waits waits) {
    Integer key = nextKey();
    long start = System.nanoTime();
    long held;
    Integer result;
    synchronized (monitor) {
      held = System.nanoTime();
      result = update(key);
    }
    waits.nanos.recordValue(held - start);
    return result;
  }

  private @Nullable Integer updateAndUnlock(Integer key, long start, Waits waits) {
    long held = System.nanoTime();
    try {
      return update(key);
    } finally {
      lock.unlock();
      waits.nanos.recordValue(held - start);
    }
  }

  private Integer nextKey() {
    return ThreadLocalRandom.current().nextInt(2 * entries);
  }

  private @Nullable Integer update(Integer key) {
    return ThreadLocalRandom.current().nextBoolean() ? map.put(key, key) : map.remove(key);
  }
}
