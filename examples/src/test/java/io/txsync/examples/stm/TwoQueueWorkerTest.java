package io.txsync.examples.stm;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

class TwoQueueWorkerTest {
  private final TwoQueueWorker<Integer> worker = new TwoQueueWorker<>(1);
  private final BlockingQueue<Integer> handled = new LinkedBlockingQueue<>();

  @Test
  void mainHandlesTheUrgentJobFirst() throws Exception {
    assertThat(Runs.linesPrintedBy(TwoQueueWorker::main))
        .containsExactly("answer the alarm", "rotate the logs");
  }

  @Test
  void idleWorkerWakesForEitherQueueAndForShutdown() throws Exception {
    Future<?> working = Runs.blocked(this::work);
    worker.submitRoutine(1);
    assertThat(handled.poll(20, SECONDS)).isEqualTo(1);
    worker.submitUrgent(2);
    assertThat(handled.poll(20, SECONDS)).isEqualTo(2);
    Future<?> second = Runs.blocked(this::work);
    worker.shutDown();
    working.get(20, SECONDS);
    second.get(20, SECONDS);
  }

  @Test
  void shutdownTurnsAwayASubmitterThatWaitsForRoom() throws Exception {
    worker.submitRoutine(1);
    Future<Boolean> waiting = Runs.blocked(() -> worker.submitRoutine(2));
    worker.shutDown();
    assertThat(waiting.get(20, SECONDS)).isFalse();
    worker.work(handled::add);
    assertThat(handled).containsExactly(1);
  }

  @Test
  void exactlyTheAcceptedJobsAreHandledWhenShutdownRacesWithSubmitters() throws Exception {
    Queue<Integer> accepted = new ConcurrentLinkedQueue<>();
    List<Future<?>> threads = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      int first = i;
      threads.add(
          Runs.blocked(
              () -> {
                for (int job = first;
                    first == 0 ? worker.submitUrgent(job) : worker.submitRoutine(job);
                    job += 2) {
                  accepted.add(job);
                }
                return null;
              }));
    }
    Runs.inParallel(3, id -> assertThatCode(this::workUntilAThousand).doesNotThrowAnyException());
    for (Future<?> thread : threads) {
      thread.get(20, SECONDS);
    }
    assertThat(handled.stream().sorted().toList())
        .hasSizeGreaterThanOrEqualTo(1_000)
        .isEqualTo(accepted.stream().sorted().toList());
  }

  private Void work() throws InterruptedException {
    worker.work(handled::add);
    return null;
  }

  private void workUntilAThousand() throws InterruptedException {
    worker.work(
        job -> {
          handled.add(job);
          if (handled.size() >= 1_000) {
            worker.shutDown();
          }
        });
  }
}
