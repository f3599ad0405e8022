package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.testing.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Conflicts staged at a chosen point of a body's first attempt. */
final class ConflictTest {
  private final TxInt left = new TxInt(0);
  private final TxInt right = new TxInt(0);
  private final TxInt result = new TxInt(0);
  private final AtomicInteger attempts = new AtomicInteger();
  private final Runnable changeBoth =
      Others.once(
          () ->
              Stm.atomic(
                  () -> {
                    left.set(1);
                    right.set(1);
                  }));

  @ParameterizedTest
  @EnumSource
  void abandonedAttemptNeverSeesHalfACommit(CellKind kind) {
    Cell early = kind.create(0);
    Cell late = kind.create(0);
    List<List<Integer>> seen = new ArrayList<>();
    Runnable conflict =
        Others.once(
            () ->
                Stm.atomic(
                    () -> {
                      early.set(1);
                      late.set(1);
                    }));
    Stm.atomic(
        () -> {
          int before = early.get();
          conflict.run();
          seen.add(List.of(before, late.get()));
        });
    assertThat(seen).containsExactly(List.of(1, 1));
  }

  @Test
  void commitToOtherCellsCausesNoRetry() {
    Stm.atomic(
        () -> {
          attempts.incrementAndGet();
          int before = result.get();
          changeBoth.run();
          result.set(before + left.get());
        });
    Trait.EXTENDS_ITS_SNAPSHOT.assertCount(attempts.get(), 1);
    assertThat(result.get()).isEqualTo(1);
  }

  @Test
  void writesDoNotSkew() {
    Runnable rival =
        Others.once(() -> Stm.atomic(() -> left.get() == 0 && right.compareAndSet(0, 1)));
    Stm.atomic(
        () -> {
          if (right.get() == 0) {
            rival.run();
            left.set(1);
          }
        });
    assertThat(List.of(left.get(), right.get())).containsExactly(0, 1);
  }

  @Test
  void swallowedAbortCannotCommit() {
    Stm.atomic(
        () -> {
          result.set(attempts.incrementAndGet());
          assertThat(meetConflict() != null).isEqualTo(attempts.get() == 1);
          if (attempts.get() == 1) {
            Others.run(() -> left.set(0)); // the reads are valid again, but the body missed one
          }
        });
    assertThat(result.get()).isEqualTo(2);
  }

  @Test
  void swallowedAbortCannotReturnAResult() {
    int attempt =
        Stm.atomic(
            () -> {
              meetConflict();
              return attempts.incrementAndGet();
            });
    assertThat(attempt).isEqualTo(2);
  }

  @Test
  void accessAfterASwallowedAbortAbortsAgain() {
    List<Throwable> thrown = new ArrayList<>();
    Stm.atomic(
        () -> {
          if (meetConflict() != null) {
            thrown.add(catchThrowable(result::get));
            thrown.add(catchThrowable(() -> result.set(1)));
          }
        });
    assertThat(thrown)
        .hasSize(2)
        .allSatisfy(each -> assertThat(each.getStackTrace()).isEmpty())
        .hasOnlyElementsOfType(Error.class);
  }

  @Test
  void wrappedAbortIsRetriedAndNotReported() {
    Stm.atomic(
        () -> {
          attempts.incrementAndGet();
          Throwable abort = meetConflict();
          if (abort != null) {
            throw new IllegalStateException(abort);
          }
        });
    assertThat(attempts).hasValue(2);
  }

  @Test
  void interruptThatEndedAnAbandonedAttemptIsKept() throws InterruptedException {
    Stm.atomic(
        () -> {
          if (meetConflict() != null) {
            throw new InterruptedException();
          }
        });
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void readsOfAFailedBlockStillConflict() {
    AtomicInteger learned = new AtomicInteger();
    Stm.atomic(
        () -> {
          Rollback.after(() -> learned.set(left.get()));
          changeBoth.run();
          result.set(learned.get() + 10);
        });
    assertThat(result.get()).isEqualTo(11);
  }

  @Test
  void lateWriterCannotTouchAPrivatizedCell() {
    TxRef<TxInt> shared = new TxRef<>(left);
    Runnable privatize = Others.once(() -> shared.set(null));
    Stm.atomic(
        () -> {
          TxInt cell = shared.get();
          if (cell != null) {
            cell.set(1);
            privatize.run();
          }
        });
    assertThat(left.get()).isZero();
  }

  /** Returns the abort signal in the first attempt, and null in later ones. */
  private Throwable meetConflict() {
    left.get();
    changeBoth.run();
    return catchThrowable(right::get);
  }
}
