package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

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
  private final Object monitor = new Object();
  private Lock lock;

  @Setup
  public void setUp() {
    lock = subject.create();
  }

  @Benchmark
  public void plain(Indexes indexes) {
    draw(indexes.values);
    lock.lock();
    try {
      write(indexes.values);
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public void scouted(Indexes indexes) {
    draw(indexes.values);
    ((TxLock) lock).lock(() -> read(indexes.values));
    try {
      write(indexes.values);
    } finally {
      lock.unlock();
    }
  }

  /** As {@link TreeMixBenchmark#reference}. */
  @Benchmark
  public void reference(Indexes indexes, Blackhole sink) {
    draw(indexes.values);
    sink.consume(read(indexes.values));
    synchronized (monitor) {
      write(indexes.values);
    }
  }

  private void draw(int[] indexes) {
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = ThreadLocalRandom.current().nextInt(array.length);
    }
  }

  private boolean read(int[] indexes) {
    int sum = 0;
    for (int index : indexes) {
      sum += array[index];
    }
    return sum == 0;
  }

  private void write(int[] indexes) {
    for (int index : indexes) {
      array[index]++;
    }
  }
}
