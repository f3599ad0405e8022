package io.txsync.bench.workloads;

import io.txsync.collections.TxDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** Passes elements through a deque of capacity 1,024. An operation is one put and one take. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class DequeBenchmark {
  private static final int CAPACITY = 1024;
  private static final Object ELEMENT = new Object();

  /** The deques. */
  public enum Kind {
    TX_DEQUE,
    LINKED_BLOCKING_DEQUE
  }

  /** As many producers as JMH has threads. */
  @State(Scope.Benchmark)
  public static class Producers {
    private final List<Thread> threads = new ArrayList<>();

    @Setup
    public void start(DequeBenchmark benchmark, BenchmarkParams params) {
      for (int i = 0; i < params.getThreads(); i++) {
        Thread producer = new Thread(benchmark::produceUntilInterrupted, "producer-" + i);
        producer.start();
        threads.add(producer);
      }
    }

    @TearDown
    public void stop() throws InterruptedException {
      for (Thread producer : threads) {
        producer.interrupt();
        producer.join();
      }
    }
  }

  @Param public Kind subject;

  private BlockingDeque<Object> deque;

  @Setup
  public void setUp() {
    deque =
        subject == Kind.TX_DEQUE ? new TxDeque<>(CAPACITY) : new LinkedBlockingDeque<>(CAPACITY);
  }

  @Benchmark
  public Object bothEnds() throws InterruptedException {
    deque.putLast(ELEMENT);
    return deque.takeFirst();
  }

  @Benchmark
  public Object oneEnd(Producers producers) throws InterruptedException {
    return deque.takeFirst();
  }

  private void produceUntilInterrupted() {
    try {
      while (true) {
        deque.putLast(ELEMENT);
      }
    } catch (InterruptedException stopped) {
      // the deque has filled up, and the trial is over
    }
  }
}
