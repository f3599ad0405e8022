package io.txsync.stm;

import static io.txsync.stm.Waiter.retryUnless;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Timeouts and interrupts of a retry. */
final class PatienceTest {
  private final TxInt cell = new TxInt(0);

  @Test
  void timedRetryReturnsOnceItsTimeHasPassed() throws Exception {
    long start = System.nanoTime();
    assertThat(Stm.atomic(() -> awaitNegative(30))).isFalse();
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(30));
    assertThat(Internals.isWatched(cell)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE})
  void timeoutThatIsNotPositiveAbandonsNothing(long millis) throws Exception {
    AtomicInteger attempts = new AtomicInteger();
    Stm.atomic(() -> attempts.incrementAndGet() > 0 && awaitNegative(millis));
    assertThat(attempts).hasValue(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {1_000_000, Long.MAX_VALUE})
  void changeEndsATimedWait(long millis) throws Exception {
    Waiter waiter = Waiter.in(() -> assertThat(awaitNegative(millis)).isTrue());
    cell.set(-1);
    assertThat(waiter.join()).isEqualTo(2);
  }

  /** Each attempt is woken at once, so a timeout that started afresh would never pass. */
  @Test
  void timeoutCountsFromTheFirstWaitAcrossWakeUps() throws Exception {
    Worker<Boolean> waiter =
        Worker.call(
            () ->
                Stm.atomic(
                    () -> {
                      Stm.afterRollback(() -> cell.add(1));
                      return awaitNegative(50);
                    }));
    assertThat(waiter.join()).isFalse();
    assertThat(cell.get()).isPositive();
  }

  @Test
  void nextTransactionGetsItsFullTimeout() throws Exception {
    Stm.atomic(() -> awaitNegative(20));
    long start = System.nanoTime();
    Stm.atomic(() -> awaitNegative(20));
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(20));
  }

  @Test
  void shortestTimeoutOfTheAlternativesEndsTheWait() throws Exception {
    TxCallable<String, InterruptedException> brief = () -> "brief " + awaitNegative(10);
    TxCallable<String, InterruptedException> patient = () -> "patient " + awaitNegative(1_000_000);
    assertThat(Worker.call(() -> Stm.orElse(brief, patient)).join()).isEqualTo("brief false");
    assertThat(Worker.call(() -> Stm.orElse(patient, brief)).join()).isEqualTo("brief false");
  }

  @Test
  void timeoutOfAnEarlierAttemptDoesNotBoundALaterWait() throws Exception {
    Waiter waiter = Waiter.in(() -> retryUnless(awaitNegative(1)));
    Worker.awaitIdle(List.of(waiter.worker()));
    cell.set(-1);
    waiter.join();
  }

  @Test
  void plainRetrySleepsOnThroughAnInterruptAndKeepsIt() throws Exception {
    Worker<Boolean> waiter =
        Worker.call(
            () -> {
              Stm.atomic(() -> retryUnless(cell.get() == 1));
              return Thread.interrupted();
            });
    Waiter.awaitAsleep(waiter);
    waiter.interrupt();
    Worker.awaitIdle(List.of(waiter));
    cell.set(1);
    assertThat(waiter.join()).isTrue();
  }

  @ParameterizedTest(name = "timed: {0}")
  @ValueSource(booleans = {false, true})
  void interruptEndsTheOtherWaitsAndIsCleared(boolean timed) throws Exception {
    TxRunnable<InterruptedException> body =
        () -> {
          cell.set(cell.get() + 1);
          if (timed) {
            Stm.retryFor(1, DAYS);
          } else {
            Stm.retryInterruptibly();
          }
        };
    Worker<Boolean> waiter =
        Worker.call(
            () -> {
              assertThatThrownBy(() -> Stm.atomic(body)).isInstanceOf(InterruptedException.class);
              return Thread.interrupted();
            });
    Waiter.awaitAsleep(waiter);
    waiter.interrupt();
    assertThat(waiter.join()).isFalse();
    assertThat(cell.get()).isZero();
    assertThat(Internals.isWatched(cell)).isFalse();
  }

  @Test
  void interruptEndsTheWaitIfEitherAlternativeAllowsIt() throws Exception {
    TxRunnable<InterruptedException> interruptible = Stm::retryInterruptibly;
    Waiter waiter = Waiter.in(() -> Stm.orElse(interruptible, () -> retryUnless(cell.get() == 1)));
    waiter.worker().interrupt();
    assertThat(waiter.worker().failure()).isInstanceOf(InterruptedException.class);
  }

  @Test
  void interruptCaughtByAnAbandonedAttemptReachesTheNext() {
    Runnable interfere = Others.once(() -> cell.set(1));
    List<Boolean> caught = new ArrayList<>();
    Stm.atomic(
        () -> {
          cell.set(cell.get() + 1);
          interfere.run();
          if (caught.isEmpty()) {
            Thread.currentThread().interrupt();
          }
          caught.add(catchesInterrupt());
        });
    assertThat(caught).containsExactly(true, true);
    assertThat(Thread.interrupted()).as("consumed by the attempt that committed").isFalse();
  }

  @Test
  void interruptCaughtByAScoutIsKept() {
    Scouting.run(
        () -> {
          Thread.currentThread().interrupt();
          return catchesInterrupt();
        });
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void interruptCaughtByAnAlternativeThatRetriesIsKept() {
    Thread.currentThread().interrupt();
    Stm.orElse(() -> retryUnless(!catchesInterrupt()), () -> cell.set(1));
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void bodyThatCatchesAnInterruptAndWaitsAgainSleeps() throws Exception {
    Worker<Boolean> waiter =
        Worker.call(
            () -> {
              Thread.currentThread().interrupt();
              return Stm.atomic(
                  () -> {
                    boolean caught = catchesInterrupt();
                    if (cell.get() == 0) {
                      Stm.retryInterruptibly();
                    }
                    return caught;
                  });
            });
    try {
      Worker.awaitIdle(List.of(waiter));
    } finally {
      cell.set(1);
    }
    assertThat(waiter.join()).as("the last attempt saw the interrupt too").isTrue();
  }

  private static boolean catchesInterrupt() {
    try {
      Stm.retryFor(0, SECONDS);
      return false;
    } catch (InterruptedException e) {
      return true;
    }
  }

  private boolean awaitNegative(long millis) throws InterruptedException {
    if (cell.get() < 0) {
      return true;
    }
    Stm.retryFor(millis, MILLISECONDS);
    return false;
  }
}
