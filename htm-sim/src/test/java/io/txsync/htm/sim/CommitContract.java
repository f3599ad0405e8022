package io.txsync.htm.sim;

import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.NESTED;
import static io.txsync.htm.HtmStatus.explicit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import io.txsync.htm.Htm;
import io.txsync.htm.sim.line.Bus;
import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Beginning, committing and nesting. A body's assertions would be dropped, so it takes notes. */
abstract class CommitContract {
  final Htm htm;
  final TxInt cell = new TxInt(0);
  final TxInt other = new TxInt(0);
  final List<Object> seen = new ArrayList<>();

  CommitContract(Htm htm) {
    this.htm = htm;
  }

  @AfterEach
  void nothingStaysOnTheBus() {
    assertThat(Bus.isIdle()).isTrue();
  }

  /** Runs {@code rest} after a write, and expects that to be rolled back with {@code status}. */
  final void assertAborts(int status, Runnable rest) {
    assertThat(
            htm.begin(
                () -> {
                  cell.set(1);
                  rest.run();
                }))
        .isEqualTo(status);
    assertThat(cell.get()).isZero();
    assertThat(htm.inTransaction()).isFalse();
  }

  final void swallowing(Runnable action) {
    try {
      action.run();
    } catch (RuntimeException | Error expected) {
      seen.add("swallowed");
    }
  }

  @Test
  void bodyThatReturnsCommits() {
    assertThat(
            htm.begin(
                () -> {
                  cell.set(4);
                  other.set(cell.get() + 1);
                  seen.add(htm.inTransaction());
                  seen.add(htm.isAlwaysAbort());
                }))
        .isEqualTo(COMMITTED);
    assertThat(seen).containsExactly(true, false);
    assertThat(other.get()).isEqualTo(5);
    assertThat(htm.inTransaction()).isFalse();
  }

  @Test
  void codeAfterAnEarlyCommitIsOrdinary() {
    assertThatThrownBy(
            () ->
                htm.begin(
                    () -> {
                      cell.set(1);
                      htm.commit();
                      seen.add(htm.inTransaction());
                      htm.abort(1);
                      other.set(2);
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(ArithmeticException.class);
    assertThat(seen).containsExactly(false);
    assertThat(List.of(cell.get(), other.get())).containsExactly(1, 2);
  }

  @Test
  void transactionAfterAnEarlyCommitStandsAlone() {
    assertThat(
            htm.begin(
                () -> {
                  cell.set(1);
                  htm.commit();
                  seen.add(
                      htm.begin(
                          () -> {
                            cell.set(2);
                            htm.abort(3);
                          }));
                }))
        .isEqualTo(COMMITTED);
    assertThat(seen).containsExactly(explicit(3));
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void outsideATransactionOnlyCommitComplains() {
    assertThatIllegalStateException().isThrownBy(htm::commit);
    htm.abort(1);
    htm.unfriendlyInstruction();
    htm.storeNonTransactionally(() -> cell.set(3));
    assertThat(htm.loadNonTransactionally(cell::get)).isEqualTo(3);
    assertThat(htm.isAlwaysAbort()).isFalse();
  }

  @Test
  void commitCannotCutAnAtomicBlockInTwo() {
    assertAborts(0, () -> Stm.atomic(() -> htm.commit()));
  }

  @Test
  void innerTransactionCommitsNothing() {
    assertAborts(
        explicit(2),
        () -> {
          seen.add(htm.begin(() -> other.set(1)));
          seen.add(
              htm.begin(
                  () -> {
                    htm.commit();
                    seen.add(htm.inTransaction());
                  }));
          htm.abort(2);
        });
    assertThat(seen).containsExactly(COMMITTED, true, COMMITTED);
    assertThat(other.get()).isZero();
  }

  @Test
  void innerWritesCommitWithTheOutermost() {
    assertThat(htm.begin(() -> htm.begin(() -> htm.begin(() -> cell.set(1))))).isEqualTo(COMMITTED);
    assertThat(cell.get()).isEqualTo(1);
  }

  @Test
  void innerAbortUnwindsToTheOutermostWithTheNestedBit() {
    assertAborts(explicit(9) | NESTED, () -> seen.add(htm.begin(() -> htm.abort(9))));
    assertThat(seen).isEmpty();
  }

  @Test
  void bodyIsNotRunInASoftwareTransactionOrAScout() {
    Stm.atomic(
        () -> {
          seen.add(htm.begin(() -> seen.add("ran")));
          seen.add(htm.inTransaction());
        });
    Scouting.run(() -> seen.add(htm.begin(() -> seen.add("ran"))));
    assertThat(seen).containsExactly(0, false, 0);
  }

  @Test
  void collectionsCommitAndRollBack() {
    Map<Integer, Integer> hash = new TxHashMap<>();
    Map<Integer, Integer> tree = new TxTreeMap<>();
    assertThat(
            htm.begin(
                () -> {
                  hash.put(1, 1);
                  tree.put(1, 1);
                }))
        .isEqualTo(COMMITTED);
    assertAborts(
        explicit(1),
        () -> {
          hash.put(2, 2);
          tree.remove(1);
          htm.abort(1);
        });
    assertThat(hash).isEqualTo(Map.of(1, 1));
    assertThat(tree).isEqualTo(Map.of(1, 1));
  }

  @Test
  void badArgumentsAreRejected() {
    assertThatNullPointerException().isThrownBy(() -> htm.begin(null));
    assertThatNullPointerException().isThrownBy(() -> htm.beginAlwaysAbort(null));
    assertThatNullPointerException().isThrownBy(() -> htm.loadNonTransactionally(null));
    assertThatNullPointerException().isThrownBy(() -> htm.storeNonTransactionally(null));
    assertThatIllegalArgumentException().isThrownBy(() -> htm.abort(256));
    assertThatIllegalArgumentException().isThrownBy(() -> htm.abort(-1));
  }
}
