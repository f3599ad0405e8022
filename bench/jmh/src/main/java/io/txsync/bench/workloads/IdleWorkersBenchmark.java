package io.txsync.bench.workloads;

import io.txsync.collections.TxDeque;
import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Hands one job at a time to a large pool of idle workers, and waits until one has taken it. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class IdleWorkersBenchmark {
  public static final int WORKERS = 2000;

  private static final Object JOB = new Object();

  /** How a worker waits. */
  public enum Kind {
    ATOMIC_TAKE,
    BARE_TAKE
  }

  @Param public Kind subject;

  private final BlockingQueue<Object> queue = new TxDeque<>();
  private final Semaphore ready = new Semaphore(0);
  private final List<Thread> workers = new ArrayList<>();

  @Setup
  public void setUp() throws InterruptedException {
    for (int i = 0; i < WORKERS; i++) {
      Thread worker = new Thread(this::workUntilInterrupted, "worker-" + i);
      worker.start();
      workers.add(worker);
    }
    ready.acquire(WORKERS);
  }

  @TearDown
  public void tearDown() throws InterruptedException {
    workers.forEach(Thread::interrupt);
    for (Thread worker : workers) {
      worker.join();
    }
  }

  @Benchmark
  public void job() throws InterruptedException {
    queue.put(JOB);
    ready.acquire();
  }

  private void workUntilInterrupted() {
    try {
      while (true) {
        ready.release();
        if (subject == Kind.ATOMIC_TAKE) {
          Stm.atomic(() -> queue.take());
        } else {
          queue.take();
        }
      }
    } catch (InterruptedException stopped) {
      // tearDown ends this thread
    }
  }
}
