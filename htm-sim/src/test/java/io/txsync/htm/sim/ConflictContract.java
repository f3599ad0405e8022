package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.LOCK_HELD;
import static io.txsync.htm.HtmStatus.NESTED;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.sim.Others.elsewhere;
import static io.txsync.htm.sim.Others.together;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.Htm;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Transactions beside other threads. With its superclasses, this is the whole contract. */
abstract class ConflictContract extends AbortContract {
  ConflictContract(Htm htm) {
    super(htm);
  }

  private void loseARead() {
    seen.add(other.get());
    elsewhere(() -> other.add(1));
  }

  @Test
  void overwrittenReadIsAConflict() {
    assertAborts(CONFLICT | RETRY, this::loseARead);
  }

  @Test
  void conflictInAnInnerTransactionHasTheNestedBit() {
    assertAborts(
        CONFLICT | RETRY | NESTED,
        () ->
            htm.begin(
                () -> {
                  loseARead();
                  seen.add(other.get());
                }));
    assertThat(seen).containsExactly(0);
  }

  @Test
  void nontransactionalStoreIsNotMadeAfterAConflict() {
    assertAborts(
        CONFLICT | RETRY,
        () -> {
          loseARead();
          htm.storeNonTransactionally(() -> other.set(7));
        });
    assertThat(other.get()).isEqualTo(1);
  }

  @Test
  void nontransactionalLoadDoesNotConflict() {
    assertThat(
            htm.begin(
                () -> {
                  cell.set(1);
                  seen.add(htm.loadNonTransactionally(other::get));
                  elsewhere(() -> other.set(5));
                  seen.add(htm.loadNonTransactionally(other::get));
                }))
        .isEqualTo(COMMITTED);
    assertThat(seen).containsExactly(0, 5);
  }

  @Test
  void othersSeeNoUncommittedWrite() {
    htm.begin(
        () -> {
          cell.set(1);
          elsewhere(() -> seen.add(cell.get()));
        });
    assertThat(seen).containsExactly(0);
  }

  @Test
  void sectionsWithAFallbackOnACellLockAreAtomicAndOpaque() {
    TxInt locked = new TxInt(0);
    AtomicInteger torn = new AtomicInteger();
    Runnable section =
        () -> {
          int first = cell.get();
          cell.set(first + 1);
          if (first % 16 == 0) {
            Others.pause();
          }
          int second = other.get();
          if (first != second) {
            torn.incrementAndGet();
          }
          other.set(second + 1);
        };
    Runnable subscribed =
        () -> {
          if (locked.get() != 0) {
            htm.abort(LOCK_HELD);
          }
          section.run();
        };
    together(
        3,
        id -> {
          for (int i = 0; i < 500; i++) {
            if (i % 5 == id || htm.begin(subscribed) != COMMITTED) {
              while (!locked.compareAndSet(0, 1)) {
                Others.pause();
              }
              section.run();
              locked.set(0);
            }
          }
        });
    assertThat(torn).hasValue(0);
    assertThat(List.of(cell.get(), other.get())).containsOnly(1500);
  }

  @Test
  void writerGivesWayToAnIrrevocableBlock() {
    Stm.irrevocable(() -> elsewhere(() -> seen.add(htm.begin(() -> cell.set(1)))));
    assertThat(seen).containsExactly(CONFLICT);
    assertThat(cell.get()).isZero();
  }
}
