package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.stm.Waiter;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Many workers that wait for jobs in {@code Stm.atomic(queue::take)}. */
final class TxDequeIdleWorkersTest {
  private static final int WORKERS = 100;
  private static final int JOBS = 50;
  private static final int STOP = -1;

  private final TxDeque<Integer> queue = new TxDeque<>();
  private final AtomicInteger attempts = new AtomicInteger();
  private final AtomicInteger done = new AtomicInteger();

  @Test
  void jobWakesAFewWorkersAndABatchWakesThemAll() throws Exception {
    List<Worker<Void>> workers =
        Stream.generate(() -> Worker.run(this::work)).limit(WORKERS).toList();
    awaitAsleep(workers);
    attempts.set(0);

    for (int job = 1; job <= JOBS; job++) {
      int count = job;
      queue.add(job);
      Eventually.until("the job is done", () -> done.get() == count);
      awaitAsleep(workers);
    }
    int attemptsForJobs = attempts.get();

    queue.addAll(Collections.nCopies(WORKERS, STOP));
    for (Worker<Void> worker : workers) {
      worker.join();
    }
    // The taker makes two attempts for each job. A successor that runs first wakes another.
    assertThat(attemptsForJobs).isLessThan(JOBS * WORKERS / 5);
  }

  private void work() throws InterruptedException {
    while (Stm.atomic(this::take) != STOP) {
      done.incrementAndGet();
    }
  }

  private int take() throws InterruptedException {
    attempts.incrementAndGet();
    return queue.take();
  }

  private static void awaitAsleep(List<Worker<Void>> workers) throws Exception {
    for (Worker<Void> worker : workers) {
      Waiter.awaitAsleep(worker);
    }
  }
}
