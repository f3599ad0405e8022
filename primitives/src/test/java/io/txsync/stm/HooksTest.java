package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code afterCommit} and {@code afterRollback}. */
final class HooksTest {
  private final TxInt cell = new TxInt(0);
  private final List<String> log = new CopyOnWriteArrayList<>();
  private final RuntimeException first = new IllegalStateException("first");
  private final RuntimeException second = new IllegalStateException("second");

  @Test
  void commitHooksRunInOrderAfterTheOutermostBlock() {
    Stm.atomic(
        () -> {
          hooks("a");
          Stm.atomic(() -> hooks("b"));
          hooks("c");
          log.add("end");
        });
    assertThat(log).containsExactly("end", "commit a", "commit b", "commit c");
  }

  @Test
  void rollbackHooksRunLastFirst() {
    Rollback.after(
        () -> {
          hooks("a");
          Stm.atomic(() -> hooks("b"));
          hooks("c");
        });
    assertThat(log).containsExactly("rollback c", "rollback b", "rollback a");
  }

  @Test
  void failedNestedBlockRunsItsRollbackHooksAtTheEndAndBeforeCommitHooks() {
    Stm.atomic(
        () -> {
          hooks("outer");
          Rollback.after(() -> hooks("failed"));
          log.add("end");
        });
    assertThat(log).containsExactly("end", "rollback failed", "commit outer");
  }

  @Test
  void attemptThatLostAConflictRunsItsRollbackHooksBeforeTheNext() {
    Runnable interfere = Others.once(() -> cell.set(5));
    Stm.atomic(
        () -> {
          int seen = cell.get();
          log.add("start " + seen);
          hooks(String.valueOf(seen));
          interfere.run();
          cell.set(seen + 1);
        });
    assertThat(log).containsExactly("start 0", "rollback 0", "start 5", "commit 5");
  }

  @Test
  void retryRunsItsRollbackHooksBeforeItSleeps() throws Exception {
    Waiter waiter =
        Waiter.in(
            () -> {
              hooks("a");
              Waiter.retryUnless(cell.get() == 1);
            });
    assertThat(log).containsExactly("rollback a");
    cell.set(1);
    waiter.join();
    assertThat(log).containsExactly("rollback a", "commit a");
  }

  @Test
  void scoutRunsNoHooks() {
    Scouting.run(
        () -> {
          hooks("a");
          Stm.afterRollback(throwing(first));
          return cell.get();
        });
    Stm.atomic(() -> cell.set(1));
    assertThat(log).isEmpty();
  }

  @Test
  void commitHookThatThrowsUndoesNothingAndStopsNoOther() {
    TxRunnable<RuntimeException> body =
        () -> {
          cell.add(1);
          Stm.afterCommit(throwing(first));
          Stm.afterCommit(throwing(second));
          Stm.afterCommit(throwing(first));
          hooks("last");
        };
    assertThatThrownBy(() -> Stm.atomic(body)).isSameAs(first);
    assertThat(first.getSuppressed()).containsExactly(second);
    assertThat(log).containsExactly("commit last");
    assertThat(cell.get()).isOne();
  }

  @Test
  void exceptionOfTheBodyComesBeforeThoseOfItsRollbackHooks() {
    TxRunnable<RuntimeException> body =
        () -> {
          hooks("a");
          Stm.afterRollback(throwing(second));
          throw first;
        };
    assertThatThrownBy(() -> Stm.atomic(body)).isSameAs(first);
    assertThat(first.getSuppressed()).containsExactly(second);
    assertThat(log).containsExactly("rollback a");
  }

  @ParameterizedTest(name = "after a retry: {0}")
  @ValueSource(booleans = {false, true})
  void rollbackHookThatThrowsPreventsTheRerun(boolean retries) {
    TxRunnable<RuntimeException> body =
        () -> {
          hooks("a");
          Stm.afterRollback(throwing(first));
          cell.set(cell.get() + 1);
          Waiter.retryUnless(!retries);
          Others.run(() -> cell.set(10));
        };
    assertThatThrownBy(() -> Stm.atomic(body)).isSameAs(first);
    assertThat(log).containsExactly("rollback a");
    assertThat(cell.get()).isEqualTo(retries ? 0 : 10);
  }

  @Test
  void commitHookRunsOutsideAndMayRunATransactionWithHooks() {
    Stm.irrevocable(
        () -> {
          cell.set(1);
          Stm.afterCommit(
              () -> {
                log.add("inside " + Stm.inTransaction());
                Others.run(() -> cell.add(1));
                Rollback.after(() -> hooks("of the hook " + cell.get()));
              });
          hooks("a");
        });
    assertThat(log).containsExactly("inside false", "rollback of the hook 2", "commit a");
  }

  @Test
  void transactionInARollbackHookDoesNotChangeWhatTheRetryWaitsFor() throws Exception {
    TxInt rollbacks = new TxInt(0);
    Waiter waiter =
        Waiter.in(
            () -> {
              Stm.afterRollback(() -> rollbacks.updateAndGet(count -> count + 1));
              Waiter.retryUnless(cell.get() == 1);
            });
    assertThat(rollbacks.get()).isOne();
    cell.set(1);
    waiter.assertWakesOnce();
  }

  @Test
  void hookOutsideATransactionOrNullIsRejectedByName() {
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.afterCommit(() -> {}))
        .withMessage("afterCommit was called outside a transaction");
    assertThatIllegalStateException()
        .isThrownBy(() -> Stm.afterRollback(() -> {}))
        .withMessage("afterRollback was called outside a transaction");
    assertThatNullPointerException().isThrownBy(() -> Stm.afterCommit(null)).withMessage("hook");
    assertThatNullPointerException().isThrownBy(() -> Stm.afterRollback(null)).withMessage("hook");
  }

  private void hooks(String name) {
    Stm.afterCommit(() -> log.add("commit " + name));
    Stm.afterRollback(() -> log.add("rollback " + name));
  }

  private static Runnable throwing(RuntimeException failure) {
    return () -> {
      throw failure;
    };
  }
}
