package io.txsync.stm;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Load;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer wakes the first of those who sleep on one value, and each of them wakes the next. */
final class WakeUpChainTest {
  private static final int SLEEPERS = 8;

  private final TxInt open = new TxInt(0);

  @Test
  void lastingChangeWakesThemAll() throws Exception {
    List<Waiter> sleepers = sleepers();

    open.set(1);

    joinAll(sleepers);
  }

  @Test
  void firstSleeperThatBlocksInItsRerunHoldsNoOtherUp() throws Exception {
    Gate gate = new Gate();
    Waiter first =
        Waiter.in(
            () -> {
              Waiter.retryUnless(open.get() > 0);
              gate.pass();
            });
    List<Waiter> sleepers = sleepers();

    open.set(1);

    for (Waiter sleeper : sleepers) {
      sleeper.join();
    }
    gate.open();
    first.join();
  }

  @Test
  void firstSleeperThatTimesOutLeavesItsPlaceToTheNext() throws Exception {
    Worker<Void> first = Worker.run(() -> awaitOpen(300));
    Eventually.until("it waits", () -> Internals.isWatched(open) || first.isDone());
    List<Waiter> sleepers = sleepers();
    first.join();

    open.set(1);

    joinAll(sleepers);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void firstSleeperThatIsInterruptedPassesTheChangeOn(boolean atTheSameTime) throws Exception {
    for (int round = 0; round < Load.of(10); round++) {
      open.set(0);
      Worker<Void> first =
          Worker.run(
              () ->
                  Stm.atomic(
                      () -> {
                        open.get();
                        Stm.retryInterruptibly();
                      }));
      Waiter.awaitAsleep(first);
      List<Waiter> sleepers = sleepers();

      first.interrupt();
      if (!atTheSameTime) {
        first.failure();
      }
      open.set(1);

      assertThat(first.failure()).isInstanceOf(InterruptedException.class);
      joinAll(sleepers);
    }
  }

  @Test
  void changeThatIsUndoneAndMadeAgainWakesThemAll() throws Exception {
    for (int round = 0; round < Load.of(10); round++) {
      open.set(0);
      List<Waiter> sleepers = sleepers();

      for (int flip = 0; flip <= 200 * round; flip++) {
        open.set(1 - flip % 2);
      }

      joinAll(sleepers);
    }
  }

  private void awaitOpen(long millis) throws InterruptedException {
    Stm.atomic(
        () -> {
          if (open.get() == 0) {
            Stm.retryFor(millis, MILLISECONDS);
          }
        });
  }

  private List<Waiter> sleepers() throws Exception {
    List<Waiter> sleepers = new ArrayList<>();
    while (sleepers.size() < SLEEPERS) {
      sleepers.add(Waiter.until(() -> open.get() > 0));
    }
    return sleepers;
  }

  private void joinAll(List<Waiter> sleepers) throws InterruptedException {
    for (Waiter sleeper : sleepers) {
      sleeper.join();
    }
    assertThat(Internals.isWatched(open)).isFalse();
  }
}
