package io.txsync.collections;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A deque as the work queue of a {@link ThreadPoolExecutor}. */
class TxDequeExecutorTest {
  private final TxDeque<Runnable> queue = new TxDeque<>(3);
  private final ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 2, 5, MILLISECONDS, queue);
  private final CountDownLatch gate = new CountDownLatch(1);
  private final AtomicInteger runs = new AtomicInteger();

  @AfterEach
  void poolTerminates() throws InterruptedException {
    pool.shutdownNow();
    assertThat(pool.awaitTermination(20, SECONDS)).isTrue();
  }

  @Test
  void everyTaskOfSeveralSubmittersRunsOnce() throws Exception {
    pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
    Fixtures.inParallel(
        3, id -> IntStream.range(0, 3_000).forEach(i -> pool.execute(runs::incrementAndGet)));
    pool.shutdown();
    assertThat(pool.awaitTermination(20, SECONDS)).isTrue();
    assertThat(runs).hasValue(9_000);
  }

  @Test
  void fullQueueGrowsThePoolAndThenRejects() {
    for (int i = 0; i < 5; i++) {
      pool.execute(gatedTask());
    }
    assertThat(pool.getPoolSize()).isEqualTo(2);
    assertThatThrownBy(() -> pool.execute(gatedTask()))
        .isInstanceOf(RejectedExecutionException.class);
    gate.countDown();
    BackgroundCall.until(() -> runs.get() == 5);
  }

  @Test
  void idleWorkersTimeOutAndThePoolStartsAgain() throws Exception {
    for (int i = 0; i < 5; i++) {
      pool.execute(gatedTask());
    }
    gate.countDown();
    BackgroundCall.until(() -> pool.getPoolSize() == 1);
    pool.allowCoreThreadTimeOut(true);
    BackgroundCall.until(() -> pool.getPoolSize() == 0);
    assertThat(pool.submit(runs::get).get(20, SECONDS)).isEqualTo(5);
  }

  @Test
  void removeAndPurgeTakeTasksOutAndShutdownNowReturnsTheRest() {
    List<FutureTask<?>> tasks = List.of(gatedTask(), gatedTask(), gatedTask(), gatedTask());
    tasks.forEach(pool::execute);
    tasks.get(2).cancel(false);
    pool.purge();
    assertThat(queue).containsExactly(tasks.get(1), tasks.get(3));
    assertThat(pool.remove(tasks.get(3))).isTrue();
    assertThat(pool.shutdownNow()).containsExactly(tasks.get(1));
    assertThat(queue).isEmpty();
  }

  private FutureTask<?> gatedTask() {
    return new FutureTask<>(
        () -> {
          gate.await();
          return runs.incrementAndGet();
        });
  }
}
