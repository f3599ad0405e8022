package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.runtime.Scouts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A scout drops what it throws, so these tests note what it saw and assert afterwards. */
final class ScoutingTest {
  private static final int FAR_TOO_MANY_STEPS = 1_000_000;

  private final TxInt cell = new TxInt(0);
  private final List<Object> seen = new ArrayList<>();

  @Test
  void scoutIsATransactionOfItsOwnThreadOnly() {
    scout(
        () -> {
          seen.add(Scouting.isActive());
          seen.add(Stm.inTransaction());
          // Enough threads for one to share the scout's slot in the table of scouting threads.
          for (int i = 0; i < 130; i++) {
            Others.run(() -> assertThat(Stm.atomic(Scouting::isActive)).isFalse());
          }
          seen.add("alone");
        });
    assertThat(seen).containsExactly(true, true, "alone");
    assertThat(Scouting.isActive()).isFalse();
    assertThat(Stm.inTransaction()).isFalse();
  }

  @Test
  void writesDoNotRideOnTheNextTransaction() {
    scout(() -> cell.set(1));
    Stm.atomic(() -> new TxInt(0).set(1));
    assertThat(cell.get()).isZero();
  }

  @Test
  void whateverAScoutThrowsIsDropped() {
    for (Throwable failure :
        List.of(new IOException(), new IllegalStateException(), new StackOverflowError())) {
      Scouts.run(
          () -> {
            cell.set(1);
            seen.add(failure);
            if (failure instanceof Error error) {
              throw error;
            }
            throw (Exception) failure;
          },
          Scouts.TO_THE_END);
    }
    assertThat(seen).hasSize(3);
    assertThat(cell.get()).isZero();
    assertThat(Stm.inTransaction()).isFalse();
  }

  @Test
  void endlessLoopOnCellsOrCheckpointsEnds() {
    for (Runnable step : List.<Runnable>of(cell::get, () -> cell.set(1), Scouting::checkpoint)) {
      AtomicInteger steps = new AtomicInteger();
      scout(
          () -> {
            while (steps.incrementAndGet() < FAR_TOO_MANY_STEPS) {
              step.run();
            }
          });
      assertThat(steps).hasValueBetween(16_000, 17_000);
    }
  }

  @Test
  void stopEndsTheScoutEvenIfItIsSwallowed() {
    scout(
        () -> {
          seen.add(catchThrowable(Scouting::stop) instanceof Error);
          seen.add(cell.get());
        });
    assertThat(seen).containsExactly(true);
  }

  @Test
  void scoutEndsAtTheFirstStepAfterItsWaitIsOver() {
    Scouts.run(
        () -> {
          seen.add(cell.get());
          Scouting.checkpoint();
          return seen.add("too far");
        },
        () -> !seen.isEmpty());
    assertThat(seen).containsExactly(0);
  }

  @Test
  void conflictEndsAScoutWithoutARetry() {
    scout(
        () -> {
          seen.add(cell.get());
          Others.run(() -> cell.set(1));
          seen.add(cell.get());
        });
    assertThat(seen).containsExactly(0);
  }

  @Test
  void stopAndCheckpointDoNothingOutsideAScout() {
    Runnable work =
        () -> {
          Scouting.stop();
          for (int i = 0; i < 20_000; i++) {
            Scouting.checkpoint();
          }
          cell.set(cell.get() + 1);
        };
    scout(Scouting::stop);
    work.run();
    Stm.atomic(work::run);
    assertThat(cell.get()).isEqualTo(2);
  }

  @Test
  void scoutInsideATransactionOrAScoutIsSkipped() {
    Stm.atomic(
        () -> {
          cell.set(1);
          scout(() -> seen.add("in a transaction"));
        });
    scout(
        () -> {
          scout(() -> seen.add("in a scout"));
          cell.set(2);
        });
    assertThat(seen).isEmpty();
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void interruptSurvivesAScoutThatClearsIt() {
    Thread.currentThread().interrupt();
    Scouting.run(Thread::interrupted);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void interruptThatEndsAScoutIsKept() {
    Scouts.run(
        () -> {
          Thread.currentThread().interrupt();
          Thread.sleep(60_000);
          return null;
        },
        Scouts.TO_THE_END);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void nullScoutIsRejectedByName() {
    assertThatNullPointerException().isThrownBy(() -> Scouting.run(null)).withMessage("scout");
  }

  private static void scout(Runnable body) {
    Scouting.run(
        () -> {
          body.run();
          return null;
        });
  }
}
