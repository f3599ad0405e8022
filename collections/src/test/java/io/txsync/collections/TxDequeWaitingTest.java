package io.txsync.collections;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Several threads that wait on one deque. */
class TxDequeWaitingTest {
  private final TxDeque<Integer> deque = new TxDeque<>(2);

  @Test
  void offerDoesNotWakeEveryIdleTaker() throws Exception {
    int offers = 16;
    List<BackgroundCall<Integer>> takers =
        Stream.generate(() -> BackgroundCall.blocked(deque::take)).limit(2L * offers).toList();
    Map<BackgroundCall<?>, Long> sleepsBefore = new HashMap<>();
    takers.forEach(taker -> sleepsBefore.put(taker, sleeps(taker)));
    for (int i = 1; i <= offers; i++) {
      int served = i;
      deque.add(i);
      BackgroundCall.until(
          () ->
              takers.stream().filter(BackgroundCall::isDone).count() == served
                  && takers.stream().allMatch(taker -> taker.isDone() || taker.isAsleep()));
    }
    // Only the next in line has had to stir. Waking all would make about offers * offers.
    List<BackgroundCall<Integer>> idle = takers.stream().filter(taker -> !taker.isDone()).toList();
    assertThat(idle.stream().mapToLong(taker -> sleeps(taker) - sleepsBefore.get(taker)).sum())
        .isLessThan(2L * offers);
    idle.forEach(BackgroundCall::assertEndsOnInterrupt);
  }

  @Test
  void interruptedWaitersDoNotStrandTheOthers() throws Exception {
    List<BackgroundCall<Integer>> takers =
        Stream.generate(() -> BackgroundCall.blocked(deque::take)).limit(4).toList();
    takers.get(1).assertEndsOnInterrupt();
    takers.get(0).assertEndsOnInterrupt();
    deque.addAll(List.of(1, 2));
    assertThat(List.of(takers.get(2).result(), takers.get(3).result()))
        .containsExactlyInAnyOrder(1, 2);
  }

  @Test
  void timedOutWaiterDoesNotStrandItsSuccessor() throws Exception {
    var timed = new BackgroundCall<>(() -> deque.poll(100, MILLISECONDS));
    BackgroundCall.until(() -> timed.isAsleep() || timed.isDone());
    var successor = BackgroundCall.blocked(deque::take);
    assertThat(timed.result()).isNull();
    deque.add(7);
    assertThat(successor.result()).isEqualTo(7);
  }

  @Test
  void waiterTimesOutBehindOneThatWaitsForEver() throws Exception {
    var patient = BackgroundCall.blocked(deque::take);
    for (long timeout : new long[] {5, 0, Long.MIN_VALUE}) {
      assertThat(new BackgroundCall<>(() -> deque.poll(timeout, MILLISECONDS)).result()).isNull();
    }
    deque.add(7);
    assertThat(patient.result()).isEqualTo(7);
  }

  @Test
  void forkJoinPoolMakesUpForWorkersThatWait() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1);
    try {
      CountDownLatch started = new CountDownLatch(3);
      Callable<Integer> take =
          () -> {
            started.countDown();
            return deque.take();
          };
      List<Future<Integer>> takers =
          List.of(pool.submit(take), pool.submit(take), pool.submit(take));
      assertThat(started.await(20, SECONDS)).isTrue();
      for (int i = 0; i < 3; i++) {
        deque.put(7);
      }
      for (Future<Integer> taker : takers) {
        assertThat(taker.get(20, SECONDS)).isEqualTo(7);
      }
    } finally {
      pool.shutdownNow();
    }
  }

  /** Asks the JVM, since a waiter that wakes in vain goes back to sleep without a new attempt. */
  private static long sleeps(BackgroundCall<?> call) {
    return ManagementFactory.getThreadMXBean().getThreadInfo(idOf(call.thread)).getWaitedCount();
  }

  @SuppressWarnings("deprecation") // its replacement came after Java 17
  private static long idOf(Thread thread) {
    return thread.getId();
  }
}
