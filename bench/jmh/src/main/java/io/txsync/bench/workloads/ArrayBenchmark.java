package io.txsync.bench.workloads;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * The AAHTM paper's ArrayBench, large and with low contention: 100 writes among a million integers,
 * at indexes drawn before the lock is taken.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class ArrayBenchmark {
  /** One thread's indexes. */
  @State(Scope.Thread)
  public static class Indexes {
    final int[] values = new int[100];
  }

  @Param public LockKind subject;

  private final int[] array = new int[1_000_000];
  private Lock lock;

  @Setup
  public void setUp() {
    lock = subject.create();
  }

  @Benchmark
  public void plain(Indexes indexes) {
    for (int i = 0; i < indexes.values.length; i++) {
      indexes.values[i] = ThreadLocalRandom.current().nextInt(array.length);
    }
    lock.lock();
    try {
      for (int index : indexes.values) {
        array[index]++;
      }
    } finally {
      lock.unlock();
    }
  }
}
