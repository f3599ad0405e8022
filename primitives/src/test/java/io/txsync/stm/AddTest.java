package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.parts.TxCount;
import io.txsync.testing.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Adding without reading, and comparing a count with a limit. */
final class AddTest {
  private final AtomicInteger attempts = new AtomicInteger();

  @ParameterizedTest
  @EnumSource
  void addDoesNotConflictWithAnotherCommit(Counter.Kind kind) {
    Counter counter = kind.create();
    Runnable interfere = Others.once(() -> counter.add(10));
    Stm.atomic(
        () -> {
          attempts.incrementAndGet();
          counter.add(1);
          interfere.run();
          counter.add(2);
        });
    Trait.ALLOWS_BLIND_WRITES.assertCount(attempts.get(), 1);
    assertThat(counter.get()).isEqualTo(13);
  }

  @ParameterizedTest
  @EnumSource
  void readAfterAddSeesTheSumAndConflicts(Counter.Kind kind) {
    Counter counter = kind.create();
    Runnable interfere = Others.once(() -> counter.add(10));
    List<Long> seen = new ArrayList<>();
    Stm.atomic(
        () -> {
          counter.add(1);
          seen.add(counter.get());
          interfere.run();
        });
    assertThat(seen).containsExactly(1L, 11L);
    assertThat(counter.get()).isEqualTo(11);
  }

  @ParameterizedTest
  @EnumSource
  void setDiscardsEarlierAddsAndIsTheBaseOfLaterOnes(Counter.Kind kind) {
    Counter counter = kind.create();
    counter.set(100);
    Stm.atomic(
        () -> {
          counter.add(1);
          counter.set(5);
          counter.add(-7);
        });
    assertThat(counter.get()).isEqualTo(-2);
  }

  @ParameterizedTest
  @EnumSource
  void failedBlockLeavesAnEnclosingAddCommutative(Counter.Kind kind) {
    Counter counter = kind.create();
    Runnable interfere = Others.once(() -> counter.set(10));
    Stm.atomic(
        () -> {
          attempts.incrementAndGet();
          counter.add(1);
          Rollback.after(() -> counter.add(2));
          Rollback.after(() -> counter.set(50));
          interfere.run();
        });
    Trait.ALLOWS_BLIND_WRITES.assertCount(attempts.get(), 1);
    assertThat(counter.get()).isEqualTo(11);
  }

  @ParameterizedTest
  @EnumSource
  void addsInsideAndOutsideTransactionsAddUp(Counter.Kind kind) {
    Counter counter = kind.create();
    Others.runTogether(
        4,
        id -> {
          for (int i = 0; i < 10_000; i++) {
            counter.add(1);
            Stm.atomic(() -> counter.add(2));
          }
        });
    assertThat(counter.get()).isEqualTo(120_000);
  }

  /** Comparing shows the stored bits, which a cast in {@code get} would hide. */
  @Test
  void intsWrapAround() {
    TxInt cell = new TxInt(Integer.MAX_VALUE);
    cell.add(1);
    assertThat(cell.compareAndSet(Integer.MIN_VALUE, Integer.MIN_VALUE)).isTrue();
    Stm.atomic(() -> cell.add(-1));
    assertThat(cell.compareAndSet(Integer.MAX_VALUE, Integer.MAX_VALUE)).isTrue();
    TxIntArray array = new TxIntArray(new int[] {Integer.MAX_VALUE});
    Stm.atomic(
        () -> {
          array.add(0, 1);
          assertThat(array.compareAndSet(0, Integer.MIN_VALUE, 0)).isTrue();
        });
  }

  @Test
  void doubleAmountsOfOneTransactionAreSummedFirst() {
    TxDouble cell = new TxDouble(0x1p53);
    cell.add(1);
    assertThat(cell.get()).as("rounded away").isEqualTo(0x1p53);
    Stm.atomic(
        () -> {
          cell.add(0.5);
          cell.add(1.5);
        });
    assertThat(cell.get()).isEqualTo(0x1p53 + 2);
  }

  @Test
  void addOutsideAnArrayFailsAtTheCall() {
    Stm.atomic(
        () -> {
          assertThatThrownBy(() -> new TxIntArray(1).add(1, 1))
              .isInstanceOf(IndexOutOfBoundsException.class);
          assertThatThrownBy(() -> new TxLongArray(1).add(-1, 1))
              .isInstanceOf(IndexOutOfBoundsException.class);
        });
  }

  @Test
  void comparisonWithALimitConflictsOnlyIfItsAnswerChanges() {
    for (int own = 0; own <= 2; own++) {
      for (int before = 1; before <= 6; before++) {
        for (int after = 1; after <= 6; after++) {
          boolean first = before + own < 5;
          boolean last = after + own < 5;
          boolean runsOnce = first == last && Trait.VALIDATES_BY_VALUE.isPresent();
          assertThat(answers(own, before, after))
              .as("adding %d while %d becomes %d", own, before, after)
              .isEqualTo(runsOnce ? List.of(first) : List.of(first, last));
        }
      }
    }
  }

  @Test
  void comparisonSeesTheTransactionsOwnSet() {
    TxCount count = new TxCount(100);
    Stm.atomic(
        () -> {
          count.set(4);
          assertThat(count.isBelow(5)).isTrue();
          count.add(1);
          assertThat(count.isBelow(5)).isFalse();
        });
    assertThat(List.of(count.isBelow(5), count.isBelow(6))).containsExactly(false, true);
  }

  /**
   * What each attempt learns of "below 5", if another thread changes the count during the first.
   */
  private static List<Boolean> answers(int own, int before, int after) {
    TxCount count = new TxCount(before);
    Runnable interfere = Others.once(() -> count.set(after));
    List<Boolean> answers = new ArrayList<>();
    Stm.atomic(
        () -> {
          if (own > 0) {
            count.add(own);
          }
          answers.add(count.isBelow(5));
          interfere.run();
          count.add(1);
        });
    assertThat(count.get()).isEqualTo(after + own + 1L);
    return answers;
  }
}
