package io.txsync.stm;

import static io.txsync.stm.Waiter.retryUnless;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code retry} and {@code orElse} do to a transaction, and where they are refused. */
final class RetryTest {
  private final TxInt left = new TxInt(0);
  private final TxInt right = new TxInt(0);
  private final TxInt written = new TxInt(0);

  @Test
  void retryInANestedBlockRollsBackTheWholeTransaction() throws Exception {
    Waiter waiter =
        Waiter.in(
            () -> {
              written.add(1);
              Stm.atomic(() -> take(left));
            });
    assertThat(written.get()).isZero();
    left.set(1);
    waiter.join();
    assertThat(written.get()).isOne();
  }

  @Test
  void swallowedRetryStillSleeps() throws Exception {
    Waiter waiter = Waiter.in(() -> swallow(() -> take(left)));
    left.set(1);
    waiter.assertWakesOnce();
    assertThat(left.get()).isZero();
  }

  @Test
  void retryThatReadNothingIsAnError() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                Stm.atomic(
                    () -> {
                      left.add(1);
                      written.set(1);
                      retryUnless(written.get() == 0); // its own write, which nobody can change
                    }))
        .withMessageContaining("before any cell was read");
    assertThat(written.get()).isZero();
  }

  @Test
  void everyRetryOutsideATransactionIsAnError() {
    for (Task retry :
        List.<Task>of(Stm::retry, Stm::retryInterruptibly, () -> Stm.retryFor(0, SECONDS))) {
      assertThatIllegalStateException()
          .isThrownBy(retry::run)
          .withMessage("retry was called outside a transaction");
    }
  }

  @Test
  void retryEndsAScoutWithoutSleeping() {
    List<String> steps = new ArrayList<>();
    Scouting.run(
        () -> {
          steps.add("before");
          take(left);
          return steps.add("after");
        });
    assertThat(steps).containsExactly("before");
  }

  @Test
  void retryInAnIrrevocableBlockIsAnErrorThatLetsWritersBackIn() {
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.irrevocable(() -> take(left)))
        .withMessageContaining("irrevocable");
    Others.run(() -> left.set(1));
  }

  @Test
  void alternativeMakesUpForARetryInAnIrrevocableBlock() {
    assertThat(Stm.irrevocable(() -> Stm.orElse(() -> take(left), () -> -1))).isEqualTo(-1);
  }

  @Test
  void firstAlternativeIsPreferred() {
    left.set(1);
    right.set(2);
    assertThat(Stm.orElse(() -> take(left), () -> take(right))).isOne();
    assertThat(right.get()).isEqualTo(2);
  }

  @ParameterizedTest(name = "swallowed: {0}")
  @ValueSource(booleans = {false, true})
  void firstAlternativeIsRolledBackButNotWhatCameBefore(boolean swallowed) {
    Stm.atomic(
        () -> {
          written.set(1);
          Stm.orElse(
              () -> {
                written.set(2);
                left.set(2);
                if (swallowed) {
                  swallow(Stm::retry);
                } else {
                  Stm.retry();
                }
              },
              () -> right.set(written.get()));
        });
    assertThat(List.of(left.get(), right.get(), written.get())).containsExactly(0, 1, 1);
  }

  @Test
  void exceptionFromTheFirstAlternativeIsNotARetry() {
    IOException failure = new IOException();
    TxRunnable<IOException> first =
        () -> {
          left.set(1);
          throw failure;
        };
    assertThatThrownBy(() -> Stm.orElse(first, () -> right.set(1))).isSameAs(failure);
    assertThat(left.get() + right.get()).isZero();
  }

  @Test
  void conflictInTheFirstAlternativeIsNotARetry() {
    Runnable interfere = Others.once(() -> left.set(1));
    AtomicBoolean secondRan = new AtomicBoolean();
    Stm.orElse(
        () -> {
          left.get();
          interfere.run();
          written.set(left.get());
        },
        () -> secondRan.set(true));
    assertThat(secondRan).isFalse();
    assertThat(written.get()).isOne();
  }

  @Test
  void secondAlternativeCannotCommitOnceTheFirstCouldSucceed() {
    Runnable interfere = Others.once(() -> left.set(7));
    int taken =
        Stm.orElse(
            () -> take(left),
            () -> {
              interfere.run();
              written.set(1);
              return -1;
            });
    assertThat(taken).isEqualTo(7);
    assertThat(written.get()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void nestedAlternativesWakeForWhatAnyOfThemRead(int ready) throws Exception {
    List<TxInt> cells = Stream.generate(() -> new TxInt(0)).limit(4).toList();
    Waiter waiter =
        Waiter.in(
            () ->
                written.set(
                    Stm.<Integer, RuntimeException>orElse(
                        () -> Stm.orElse(() -> take(cells.get(0)), () -> take(cells.get(1))),
                        () -> Stm.orElse(() -> take(cells.get(2)), () -> take(cells.get(3))))));
    cells.get(ready).set(7);
    waiter.assertWakesOnce();
    assertThat(written.get()).isEqualTo(7);
  }

  @Test
  void laterAlternativeCannotRescueASwallowedRetry() throws Exception {
    Waiter waiter =
        Waiter.in(
            () -> {
              swallow(() -> take(left));
              Stm.orElse(() -> take(right), () -> -1);
            });
    left.set(1);
    waiter.assertWakesOnce();
  }

  private static void swallow(Runnable work) {
    try {
      work.run();
    } catch (Error signal) {
      // As a careless body would.
    }
  }

  private static int take(TxInt cell) {
    int value = cell.get();
    retryUnless(value != 0);
    cell.set(0);
    return value;
  }
}
