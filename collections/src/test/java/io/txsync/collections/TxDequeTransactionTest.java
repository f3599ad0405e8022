package io.txsync.collections;

import static com.google.common.testing.SerializableTester.reserialize;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Trait;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Staged interleavings of transactions that use a deque. */
class TxDequeTransactionTest {
  private final TxDeque<Integer> source = new TxDeque<>();
  private final TxDeque<Integer> target = new TxDeque<>(1);

  @ParameterizedTest
  @CsvSource({"FIRST, 6", "LAST, 6", "FIRST, 2147483647", "LAST, 2147483647"})
  void oppositeEndsDoNotConflict(DequeEnd end, int capacity) {
    for (int adding = 0; adding < 4; adding++) {
      TxDeque<Integer> deque = end.fill(new TxDeque<Integer>(capacity), 4);
      boolean weAdd = adding / 2 == 1;
      boolean theyAdd = adding % 2 == 1;
      Trait.VALIDATES_BY_VALUE.assertCount(
          attempts(change(deque, end, weAdd), change(deque, end.opposite(), theyAdd)), 1);
      assertThat(deque.snapshot())
          .hasSize(4 + (weAdd ? 1 : -1) + (theyAdd ? 1 : -1))
          .hasSize(deque.size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void oppositeEndsConflictOverTheLastPlaceAndTheLastElement(DequeEnd end) {
    TxDeque<Integer> deque = end.fill(new TxDeque<Integer>(5), 4);
    assertThat(attempts(change(deque, end, true), change(deque, end.opposite(), true)))
        .isEqualTo(2);
    assertThat(deque).hasSize(5);

    source.add(1);
    assertThat(attempts(change(source, end, false), change(source, end.opposite(), false)))
        .isEqualTo(2);
    assertThat(source.size()).isZero();
  }

  @Test
  void moveWaitsForAnElementAndAPlaceWhileHoldingNeither() throws Exception {
    target.add(0);
    source.add(1);
    var mover =
        BackgroundCall.blocked(() -> Stm.atomic(() -> DequeEnd.LAST.put(target, source.take())));
    assertThat(source.poll()).isEqualTo(1);
    assertThat(target.poll()).isEqualTo(0);
    source.add(2);
    assertThat(mover.result()).isEqualTo(2);
    assertThat(source).isEmpty();
    assertThat(target).containsExactly(2);
  }

  @Test
  void interruptedWaitRollsTheTransactionBack() {
    BackgroundCall.blocked(() -> Stm.atomic(() -> target.add(1) && source.take() > 0))
        .assertEndsOnInterrupt();
    assertThat(target).isEmpty();
  }

  @Test
  void interruptThatATimedCallReportedSurvivesAConflict() {
    Runnable conflict = Fixtures.oneConflict();
    source.add(1);
    Thread.currentThread().interrupt();
    Stm.atomic(
        () -> {
          assertThatThrownBy(() -> source.poll(1, DAYS)).isInstanceOf(InterruptedException.class);
          conflict.run();
        });
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  void timedOutWaitLetsTheTransactionGoOn() throws Exception {
    Stm.atomic(
        () -> {
          target.add(1);
          assertThat(source.poll(5, MILLISECONDS)).isNull();
          assertThat(target.offer(2, 5, MILLISECONDS)).isFalse();
        });
    assertThat(target).containsExactly(1);
  }

  @Test
  void orElsePrefersTheFirstDequeAndWakesForEither() throws Exception {
    Callable<Integer> either = () -> Stm.orElse(() -> source.take(), () -> target.take());
    for (TxDeque<Integer> deque : List.of(source, target)) {
      var taker = BackgroundCall.blocked(either);
      deque.add(7);
      assertThat(taker.result()).isEqualTo(7);
    }
    target.add(2);
    source.add(1);
    assertThat(List.of(either.call(), either.call())).containsExactly(1, 2);
  }

  @Test
  void orElseDoesNotQueueBehindAPlainTaker() throws Exception {
    var plain = BackgroundCall.blocked(source::take);
    target.add(7);
    var either = new BackgroundCall<>(() -> Stm.orElse(() -> source.take(), () -> target.take()));
    assertThat(either.result()).isEqualTo(7);
    plain.assertEndsOnInterrupt();
  }

  @Test
  void bulkCallThatThrowsChangesNothing() {
    assertThatIllegalStateException().isThrownBy(() -> target.addAll(List.of(1, 2)));
    assertThat(target).isEmpty();
    source.addAll(List.of(1, 0));
    assertThatThrownBy(() -> source.removeIf(element -> 1 / element == 1))
        .isInstanceOf(ArithmeticException.class);
    assertThat(source).containsExactly(1, 0);
  }

  @Test
  void drainToATransactionalTargetIsAllOrNothing() {
    source.addAll(List.of(1, 2));
    assertThatIllegalStateException().isThrownBy(() -> source.drainTo(target));
    Fixtures.rollBack(() -> source.drainTo(target, 1));
    assertThat(source).containsExactly(1, 2);
    assertThat(target).isEmpty();

    Set<Integer> set = new TxHashSet<>();
    assertThat(source.drainTo(set)).isEqualTo(2);
    assertThat(set).containsExactlyInAnyOrder(1, 2);
  }

  @Test
  void drainToPutsBackEvenIfTheDequeHasFilledUp() {
    target.add(1);
    Collection<Integer> refusing =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            target.add(2);
            throw new CancellationException();
          }
        };
    assertThatThrownBy(() -> target.drainTo(refusing)).isInstanceOf(CancellationException.class);
    assertThat(target).containsExactly(1, 2);
    assertThat(reserialize(target)).containsExactly(1, 2);
    assertThat(target.remainingCapacity()).isZero();
    target.remove();
    assertThat(target.offer(3)).isFalse();
  }

  @Test
  void drainToAnOrdinaryTargetIsNotRepeatedAfterAConflict() throws Exception {
    source.addAll(List.of(1, 2));
    TxInt cell = new TxInt(0);
    Runnable conflict = Fixtures.oneConflict();
    List<Integer> drained = new ArrayList<>();
    List<BackgroundCall<?>> rivals = new ArrayList<>();
    Stm.atomic(
        () -> {
          conflict.run();
          int seen = cell.get();
          source.drainTo(drained);
          var rival = new BackgroundCall<>(() -> cell.compareAndSet(0, 1));
          rivals.add(rival);
          BackgroundCall.until(() -> rival.isDone() || rival.isAsleep());
          assertThat(cell.get()).isEqualTo(seen);
        });
    assertThat(drained).containsExactly(1, 2);
    assertThat(source).isEmpty();
    assertThat(rivals.get(0).result()).isEqualTo(true);
  }

  @Test
  void transactionThatThrowsAfterADrainLeavesTheElementsInBothPlaces() {
    source.add(1);
    List<Integer> drained = new ArrayList<>();
    Fixtures.rollBack(() -> source.drainTo(drained));
    assertThat(drained).containsExactly(1);
    assertThat(source).containsExactly(1);
  }

  @Test
  void transactionThatDrainedNothingCanStillWait() throws Exception {
    List<Integer> drained = new ArrayList<>();
    var drainer =
        BackgroundCall.blocked(
            () -> Stm.atomic(() -> source.drainTo(drained) > 0 || target.take() > 0));
    source.add(1);
    drainer.result();
    assertThat(drained).containsExactly(1);
  }

  private static Runnable change(Deque<Integer> deque, DequeEnd end, boolean add) {
    return add ? () -> end.offer(deque, 9) : () -> end.poll(deque);
  }

  /** Counts the runs of {@code ours}, when {@code theirs} commits just before it first tries to. */
  private static int attempts(Runnable ours, Runnable theirs) {
    AtomicInteger attempts = new AtomicInteger();
    Stm.atomic(
        () -> {
          int attempt = attempts.incrementAndGet();
          ours.run();
          if (attempt == 1) {
            Fixtures.start(theirs).join();
          }
        });
    return attempts.get();
  }
}
