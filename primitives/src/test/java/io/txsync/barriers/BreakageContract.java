package io.txsync.barriers;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Crowd;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Timeouts, interrupts and resets. */
interface BreakageContract extends BarrierFactory {
  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -1, 0, 1, 15_000_000})
  default void timeoutRunsItsCourseAndBreaksTheBarrierForAll(long nanos) throws Exception {
    CyclicBarrier barrier = newBarrier(3);
    Worker<Integer> other = arrive(barrier);
    long start = System.nanoTime();
    assertThat(Worker.call(() -> barrier.await(nanos, NANOSECONDS)).failure())
        .isInstanceOf(TimeoutException.class);
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(nanos);
    assertThat(other.failure()).isInstanceOf(BrokenBarrierException.class);
    assertBroken(barrier);
  }

  @ParameterizedTest(name = "timed: {0}")
  @ValueSource(booleans = {false, true})
  default void interruptIsThrownToItsThreadAndBreaksTheBarrierForAll(boolean timed)
      throws Exception {
    CyclicBarrier barrier = newBarrier(3);
    Worker<Integer> other = arrive(barrier);
    Worker<Boolean> victim =
        arrive(
            barrier,
            () -> {
              Task await = timed ? () -> barrier.await(1, DAYS) : barrier::await;
              assertThatThrownBy(await::run).isInstanceOf(InterruptedException.class);
              return Thread.interrupted();
            });
    victim.awaitParked();
    victim.interrupt();
    assertThat(victim.join()).isFalse();
    assertThat(other.failure()).isInstanceOf(BrokenBarrierException.class);
    assertBroken(barrier);
  }

  @Test
  default void pendingInterruptBreaksTheBarrierEvenForTheLastParty() throws Exception {
    AtomicInteger actions = new AtomicInteger();
    CyclicBarrier barrier = newBarrier(2, actions::incrementAndGet);
    Worker<Integer> other = arrive(barrier);
    Thread.currentThread().interrupt();
    assertThatThrownBy(barrier::await).isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isFalse();
    assertThat(other.failure()).isInstanceOf(BrokenBarrierException.class);
    assertThat(actions).hasValue(0);
  }

  @Test
  default void brokenBarrierReportsThatBeforeAPendingInterrupt() {
    CyclicBarrier barrier = newBarrier(2);
    assertThatThrownBy(() -> barrier.await(0, SECONDS)).isInstanceOf(TimeoutException.class);
    Thread.currentThread().interrupt();
    assertThatThrownBy(barrier::await).isInstanceOf(BrokenBarrierException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  default void resetMendsABrokenBarrierAndLeavesAWholeOneWhole() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    assertThatThrownBy(() -> barrier.await(0, SECONDS)).isInstanceOf(TimeoutException.class);
    barrier.reset();
    assertTrips(barrier);
    barrier.reset();
    assertTrips(barrier);
  }

  @Test
  default void resetFailsThoseWhoWaitEvenIfTheNextPhaseTripsBeforeTheyWake() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    for (int round = 0; round < 10; round++) {
      Worker<Integer> waiter = arrive(barrier);
      waiter.awaitParked();
      barrier.reset();
      assertTrips(barrier);
      assertThat(waiter.failure()).isInstanceOf(BrokenBarrierException.class);
    }
  }

  @Test
  default void phaseThatTrippedIsNotUndoneByWhatHappensBeforeItsPartiesWake() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    for (int round = 0; round < 30; round++) {
      Worker<Integer> waiter = arrive(barrier);
      waiter.awaitParked();
      barrier.await();
      if (round % 2 == 0) {
        waiter.interrupt();
        assertThatThrownBy(() -> barrier.await(0, SECONDS)).isInstanceOf(TimeoutException.class);
      }
      barrier.reset();
      assertThat(waiter.join()).isOne();
    }
  }

  @Test
  default void timeoutThatRacesTheLastArrivalGivesBothTheSameOutcome() throws Exception {
    for (int round = 0; round < 300; round++) {
      CyclicBarrier barrier = newBarrier(2, round % 2 == 0 ? null : () -> {});
      long nanos = round * 200L;
      AtomicInteger passed = new AtomicInteger();
      Crowd.start(
              2,
              id -> {
                try {
                  barrier.await(id == 0 ? nanos : Long.MAX_VALUE, NANOSECONDS);
                  passed.incrementAndGet();
                } catch (TimeoutException | BrokenBarrierException e) {
                  assertThat(e)
                      .isInstanceOf(
                          id == 0 ? TimeoutException.class : BrokenBarrierException.class);
                }
              })
          .join();
      assertThat(passed).hasValue(barrier.isBroken() ? 0 : 2);
    }
  }

  private static void assertBroken(CyclicBarrier barrier) throws Exception {
    assertThat(barrier.isBroken()).isTrue();
    assertThat(barrier.getNumberWaiting()).isZero();
    assertThat(Worker.call(barrier::await).failure()).isInstanceOf(BrokenBarrierException.class);
  }
}
