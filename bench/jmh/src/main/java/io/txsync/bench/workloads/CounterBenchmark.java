package io.txsync.bench.workloads;

import io.txsync.locks.TxLock;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Lock, increment, unlock: the lock's own cost, and the worst case for a scout. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class CounterBenchmark {
  @Param public LockKind subject;

  private final Object monitor = new Object();
  private Lock lock;
  private long count;

  @Setup
  public void setUp() {
    lock = subject.create();
  }

  @Benchmark
  public void plain() {
    lock.lock();
    try {
      count++;
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public void scouted() {
    ((TxLock) lock).lock(() -> count);
    try {
      count++;
    } finally {
      lock.unlock();
    }
  }

  @Benchmark
  public void monitor() {
    synchronized (monitor) {
      count++;
    }
  }
}
