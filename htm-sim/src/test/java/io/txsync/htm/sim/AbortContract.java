package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.NESTED;
import static io.txsync.htm.HtmStatus.explicit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.htm.Htm;
import io.txsync.locks.TicketLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLongArray;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The ways in which a transaction aborts with no other thread's help. */
abstract class AbortContract extends CommitContract {
  AbortContract(Htm htm) {
    super(htm);
  }

  @Test
  void explicitAbortCarriesEveryCode() {
    IntStream.range(0, 256).forEach(code -> assertAborts(explicit(code), () -> htm.abort(code)));
  }

  @Test
  void swallowedAbortKeepsItsStatus() {
    assertAborts(explicit(1), () -> swallowing(() -> htm.abort(1)));
    assertAborts(
        explicit(1),
        () -> {
          swallowing(() -> htm.abort(1));
          htm.abort(2);
        });
    assertAborts(
        explicit(1),
        () -> {
          swallowing(() -> htm.abort(1));
          htm.commit();
        });
  }

  @Test
  void exceptionIsDroppedAndAborts() {
    assertAborts(
        0,
        () -> {
          throw new ArithmeticException();
        });
  }

  @Test
  void exceptionFromAnInnerTransactionAbortsEvenIfCaught() {
    assertAborts(
        NESTED,
        () ->
            swallowing(
                () ->
                    htm.begin(
                        () -> {
                          throw new ArithmeticException();
                        })));
  }

  @Test
  void whatHardwareCannotSpeculateAborts() {
    assertAborts(0, htm::unfriendlyInstruction);
    assertAborts(0, Stm::retry);
    assertAborts(0, () -> Stm.irrevocable(() -> seen.add("ran")));
    assertThat(seen).isEmpty();
  }

  @Test
  void interruptIsKept() {
    Thread.currentThread().interrupt();
    int status = htm.begin(() -> cell.set(1));
    int aborted = htm.begin(Stm::retry);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(List.of(status, aborted)).containsExactly(COMMITTED, 0);
  }

  @Test
  void hooksFollowTheOutcome() {
    Runnable hooks =
        () -> {
          Stm.afterCommit(() -> seen.add("commit"));
          Stm.afterRollback(() -> seen.add("rollback"));
        };
    assertAborts(
        explicit(1),
        () -> {
          hooks.run();
          htm.abort(1);
        });
    assertThat(htm.begin(hooks)).isEqualTo(COMMITTED);
    assertThat(seen).containsExactly("rollback", "commit");
  }

  @Test
  void exceptionFromACommitHookIsPassedOn() {
    assertThatThrownBy(
            () ->
                htm.begin(
                    () -> {
                      cell.set(1);
                      Stm.afterCommit(
                          () -> {
                            throw new ArithmeticException();
                          });
                    }))
        .isInstanceOf(ArithmeticException.class);
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void tooManyWritesOverflow() {
    TxLongArray array = new TxLongArray(8192);
    assertAborts(CAPACITY, () -> IntStream.range(0, 8192).forEach(i -> array.set(i, 1)));
    assertThat(array.get(0)).isZero();
  }

  @Test
  void endlessLoopIsEnded() {
    assertAborts(
        0,
        () -> {
          while (cell.get() == 1) {
            Thread.onSpinWait();
          }
        });
  }

  @Test
  void alwaysAbortCannotCommitEvenIfItCallsCommit() {
    assertThat(
            htm.beginAlwaysAbort(
                () -> {
                  cell.set(1);
                  seen.add(htm.isAlwaysAbort());
                }))
        .isZero();
    assertThat(
            htm.beginAlwaysAbort(
                () -> {
                  cell.set(1);
                  htm.commit();
                  seen.add("went on");
                }))
        .isZero();
    assertThat(
            htm.beginAlwaysAbort(
                () ->
                    htm.begin(
                        () -> {
                          cell.set(1);
                          htm.commit();
                        })))
        .isZero();
    assertThat(htm.beginAlwaysAbort(() -> htm.abort(5))).isEqualTo(explicit(5));
    assertThat(seen).containsExactly(true);
    assertThat(cell.get()).isZero();
  }

  @Test
  void nestedAlwaysAbortDoomsTheOutermost() {
    assertAborts(
        0,
        () -> {
          htm.beginAlwaysAbort(() -> other.set(1));
          seen.add(htm.isAlwaysAbort());
          htm.commit();
        });
    assertThat(seen).containsExactly(true);
    assertThat(other.get()).isZero();
  }

  @Test
  void locksOnlyPretendInAlwaysAbort() {
    TxLock lock = new TicketLock();
    assertThat(
            htm.beginAlwaysAbort(
                () -> {
                  lock.lock();
                  seen.add("inside");
                }))
        .isZero();
    assertThat(seen).containsExactly("inside");
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  void nontransactionalStoreSurvivesAnAbort() {
    assertAborts(
        explicit(1),
        () -> {
          htm.storeNonTransactionally(() -> other.set(7));
          seen.add(htm.loadNonTransactionally(cell::get));
          htm.abort(1);
        });
    assertThat(seen).containsExactly(0);
    assertThat(other.get()).isEqualTo(7);
  }

  @Test
  void interruptibleRetryAbortsAndKeepsTheInterrupt() {
    Thread.currentThread().interrupt();
    int status =
        htm.begin(
            () -> {
              try {
                Stm.retryInterruptibly();
              } catch (InterruptedException e) {
                throw new IllegalStateException(e);
              }
            });
    assertThat(Thread.interrupted()).isTrue();
    assertThat(status).isZero();
  }
}
