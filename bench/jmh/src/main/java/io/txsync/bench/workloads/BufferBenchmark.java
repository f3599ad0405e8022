package io.txsync.bench.workloads;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** A bounded buffer on two conditions. JMH's threads consume, and as many of our own produce. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class BufferBenchmark {
  /** Small, so that both sides often wait. */
  private static final int CAPACITY = 16;

  @Param public LockKind subject;

  private final List<Thread> producers = new ArrayList<>();
  private Lock lock;
  private Condition notEmpty;
  private Condition notFull;
  private int items;

  @Setup
  public void setUp(BenchmarkParams params) throws ReflectiveOperationException {
    lock = subject.create();
    notEmpty = lock.newCondition();
    notFull = lock.newCondition();
    for (int i = 0; i < params.getThreads(); i++) {
      producers.add(startLikeCaller(this::produceUntilInterrupted));
    }
  }

  @TearDown
  public void tearDown() throws InterruptedException {
    for (Thread producer : producers) {
      producer.interrupt();
      producer.join();
    }
  }

  @Benchmark
  public void plain() throws InterruptedException {
    change(-1, 0, notEmpty, notFull);
  }

  /** Starts a virtual thread if JMH's are. By reflection, since those are newer than Java 17. */
  private static Thread startLikeCaller(Runnable task) throws ReflectiveOperationException {
    if (Thread.currentThread().getClass().getSimpleName().equals("VirtualThread")) {
      return (Thread)
          Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
    }
    Thread thread = new Thread(task, "producer");
    thread.start();
    return thread;
  }

  private void produceUntilInterrupted() {
    try {
      while (true) {
        change(1, CAPACITY, notFull, notEmpty);
      }
    } catch (InterruptedException stopped) {
      // tearDown ends this thread
    }
  }

  private void change(int by, int limit, Condition ours, Condition theirs)
      throws InterruptedException {
    lock.lock();
    try {
      while (items == limit) {
        ours.await();
      }
      items += by;
      theirs.signal();
    } finally {
      lock.unlock();
    }
  }
}
