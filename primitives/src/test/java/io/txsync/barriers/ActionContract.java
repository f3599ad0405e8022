package io.txsync.barriers;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** The barrier action, and what happens to others while it runs. */
interface ActionContract extends BarrierFactory {
  @Test
  default void lastPartyRunsTheActionOncePerPhase() throws Exception {
    List<Thread> runners = new ArrayList<>();
    CyclicBarrier barrier = newBarrier(2, () -> runners.add(Thread.currentThread()));
    for (int phase = 0; phase < 2; phase++) {
      Worker<Integer> first = arrive(barrier);
      barrier.await();
      first.join();
    }
    assertThat(runners).containsExactly(Thread.currentThread(), Thread.currentThread());
  }

  @Test
  default void actionThatThrowsBreaksTheBarrierUntilAReset() throws Exception {
    Error failure = new Error();
    AtomicBoolean armed = new AtomicBoolean(true);
    CyclicBarrier barrier =
        newBarrier(
            2,
            () -> {
              if (armed.getAndSet(false)) {
                throw failure;
              }
            });
    Worker<Integer> first = arrive(barrier);
    assertThatThrownBy(barrier::await).isSameAs(failure);
    assertThat(first.failure()).isInstanceOf(BrokenBarrierException.class);
    assertThat(barrier.isBroken()).isTrue();
    barrier.reset();
    assertTrips(barrier);
  }

  @Test
  default void actionThatResetsFailsTheEarlyPartiesAndLeavesTheBarrierWhole() throws Exception {
    AtomicReference<CyclicBarrier> toReset = new AtomicReference<>();
    CyclicBarrier barrier =
        newBarrier(
            2,
            () -> {
              if (toReset.get() != null) {
                toReset.getAndSet(null).reset();
              }
            });
    toReset.set(barrier);
    Worker<Integer> first = arrive(barrier);
    assertThat(Worker.call(barrier::await).join()).isZero();
    assertThat(first.failure()).isInstanceOf(BrokenBarrierException.class);
    assertTrips(barrier);
  }

  @Test
  default void actionSeesEveryPartyWaiting() throws Exception {
    AtomicReference<CyclicBarrier> barrier = new AtomicReference<>();
    List<Object> seen = new ArrayList<>();
    barrier.set(
        newBarrier(
            2,
            () ->
                seen.addAll(List.of(barrier.get().getNumberWaiting(), barrier.get().isBroken()))));
    assertTrips(barrier.get());
    assertThat(seen).containsExactly(2, false);
  }

  @Test
  default void interruptDuringASlowActionComesTooLateAndStaysPending() throws Exception {
    Gate action = new Gate();
    CyclicBarrier barrier = newBarrier(2, action::pass);
    Worker<Boolean> first = arrive(barrier, () -> barrier.await() == 1 && Thread.interrupted());
    Worker<Integer> last = Worker.call(barrier::await);
    action.awaitArrivals(1);
    first.interrupt();
    Worker.awaitIdle(List.of(first));
    action.open();
    assertThat(first.join()).isTrue();
    assertThat(last.join()).isZero();
    assertTrips(barrier);
  }

  @Test
  default void timeoutDuringASlowActionComesTooLate() throws Exception {
    Eventually.until(
        "the last party beats the timeout",
        () -> {
          Gate action = new Gate();
          AtomicBoolean began = new AtomicBoolean();
          CyclicBarrier barrier =
              newBarrier(
                  2,
                  () -> {
                    began.set(true);
                    action.pass();
                  });
          AtomicInteger passed = new AtomicInteger();
          Crowd parties =
              Crowd.start(
                  2,
                  id -> {
                    if (catchThrowable(() -> barrier.await(20, MILLISECONDS)) == null) {
                      passed.incrementAndGet();
                    }
                  });
          Thread.sleep(40);
          action.open();
          parties.join();
          assertThat(passed).hasValue(began.get() ? 2 : 0);
          return began.get();
        });
  }

  @Test
  default void resetDuringASlowActionWaitsForIt() throws Exception {
    Gate action = new Gate();
    CyclicBarrier barrier = newBarrier(2, action::pass);
    Worker<Integer> first = arrive(barrier);
    Worker<Integer> last = Worker.call(barrier::await);
    action.awaitArrivals(1);
    Worker<Void> reset = Worker.run(barrier::reset);
    Worker.awaitIdle(List.of(first, reset));
    action.open();
    reset.join();
    assertThat(List.of(first.join(), last.join())).containsExactly(1, 0);
    assertTrips(barrier);
  }

  @Test
  default void newcomerDuringASlowActionJoinsTheNextPhase() throws Exception {
    Gate action = new Gate();
    CyclicBarrier barrier = newBarrier(2, action::pass);
    Worker<Integer> first = arrive(barrier);
    Worker<Integer> last = Worker.call(barrier::await);
    action.awaitArrivals(1);
    Worker<Integer> newcomer = Worker.call(barrier::await);
    Worker.awaitIdle(List.of(first, newcomer));
    action.open();
    assertThat(List.of(first.join(), last.join())).containsExactly(1, 0);
    Eventually.until("the newcomer is counted", () -> barrier.getNumberWaiting() == 1);
    assertThat(barrier.await()).isZero();
    assertThat(newcomer.join()).isOne();
  }

  @Test
  default void newcomersTimeStartsOnlyOnceTheRunningActionHasEnded() throws Exception {
    Gate gate = new Gate();
    CyclicBarrier barrier = newBarrier(2, gate::pass);
    Worker<Integer> first = arrive(barrier);
    Worker<Integer> last = Worker.call(barrier::await);
    gate.awaitArrivals(1);
    Worker<Long> newcomer =
        Worker.call(
            () -> {
              assertThatThrownBy(() -> barrier.await(50, MILLISECONDS))
                  .isInstanceOf(TimeoutException.class);
              return System.nanoTime();
            });
    Worker.awaitIdle(List.of(newcomer));
    long opened = System.nanoTime();
    gate.open();
    assertThat(newcomer.join() - opened).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(50));
    assertThat(List.of(first.join(), last.join())).containsExactly(1, 0);
  }
}
