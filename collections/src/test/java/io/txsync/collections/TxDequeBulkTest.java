package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Footprint;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scans of a deque, and the calls that add or take many elements at once. */
final class TxDequeBulkTest {
  private static final int SIZE = 2_000;
  private static final int DRAINED = 1_000;

  private final List<Integer> numbers = IntStream.range(0, SIZE).boxed().toList();
  private final TxDeque<Integer> deque = new TxDeque<>(numbers);

  @Test
  void largeDrainTakesTheFrontAndLeavesTheRest() {
    List<Integer> drained = new ArrayList<>();
    assertThat(deque.drainTo(drained, DRAINED)).isEqualTo(DRAINED);
    assertThat(drained).isEqualTo(numbers.subList(0, DRAINED));
    assertThat(deque.size()).isEqualTo(SIZE - DRAINED);
    for (int i = SIZE - 1; i >= DRAINED; i--) {
      assertThat(deque.pollLast()).isEqualTo(i);
    }
    assertThat(deque.pollLast()).isNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, DRAINED - 1, DRAINED, DRAINED + 1, DRAINED + 2, SIZE - 1})
  void iteratorGoesOnWithWhatALargeDrainLeaves(int steps) {
    Iterator<Integer> iterator = deque.iterator();
    IntStream.range(0, steps).forEach(i -> iterator.next());
    deque.drainTo(new ArrayList<>(), DRAINED);
    iterator.remove();

    assertThat(rest(iterator)).isEqualTo(numbers.subList(Math.max(steps, DRAINED), SIZE));
    assertThat(deque.size())
        .isEqualTo(SIZE - DRAINED - (steps > DRAINED ? 1 : 0))
        .isEqualTo(deque.snapshot().size());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, DRAINED, DRAINED + 1})
  void descendingIteratorEndsWhereALargeDrainDid(int steps) {
    Iterator<Integer> iterator = deque.descendingIterator();
    IntStream.range(0, steps).forEach(i -> iterator.next());
    deque.drainTo(new ArrayList<>(), DRAINED);
    assertThat(rest(iterator)).hasSize(Math.max(SIZE - DRAINED - steps, 0));
  }

  @Test
  void iteratorOnARemovedElementNoticesALaterClear() {
    Iterator<Integer> iterator = deque.iterator();
    iterator.next();
    deque.removeFirstOccurrence(1);
    deque.clear();
    deque.add(-1);
    assertThat(iterator.hasNext()).isTrue();
    iterator.remove();
    assertThat(rest(iterator)).containsExactly(-1);
    assertThat(deque.size()).isOne();
  }

  @Test
  void filterThatClearsTheDequeLeavesItConsistent() {
    deque.removeIf(
        element -> {
          if (element == 5) {
            deque.clear();
            deque.add(-1);
          }
          return true;
        });
    assertThat(deque.snapshot()).containsExactly(-1);
    assertThat(deque.size()).isOne();
  }

  @Test
  @DefaultEngineOnly
  void bulkCallsAllocateOnlyTheirResults() throws Exception {
    List<Integer> many = IntStream.range(0, 50_000).boxed().toList();
    List<TxDeque<Integer>> full = new ArrayList<>();
    IntStream.range(0, 4).forEach(i -> full.add(new TxDeque<>(many)));

    assertThat(Footprint.bytesAllocatedBy(() -> assertFalse(full.get(0).contains(-1))))
        .isLessThan(20_000);
    assertThat(Footprint.bytesAllocatedBy(() -> full.get(0).forEach(each -> {})))
        .isLessThan(20_000);
    assertThat(Footprint.bytesAllocatedBy(() -> full.remove(0).clear())).isLessThan(20_000);
    assertThat(
            Footprint.bytesAllocatedBy(() -> full.remove(0).drainTo(new ArrayList<>(many.size()))))
        .isLessThan(20L * many.size());
  }

  @Test
  @DefaultEngineOnly
  void drainOfSomeHundredsKeepsNoLogOfWritesAndDoesNotConflictWithTheBack() throws Exception {
    TxDeque<Integer> source = new TxDeque<>(IntStream.range(0, SIZE).boxed().toList());
    TxDeque<Integer> target = new TxDeque<>();
    AtomicInteger runs = new AtomicInteger();
    Stm.atomic(
        () -> {
          source.drainTo(target, 400);
          if (runs.incrementAndGet() == 1) {
            Fixtures.start(() -> source.add(-1)).join();
          }
        });
    assertThat(runs).hasValue(1);
    assertThat(source).hasSize(SIZE - 399).startsWith(400).endsWith(-1);
    assertThat(Footprint.bytesAllocatedBy(() -> source.drainTo(new ArrayList<>(400), 400)))
        .isLessThan(400 * 90);
  }

  @Test
  void functionThatFillsADequeByItselfIsToldInsteadOfHanging() {
    TxDeque<Integer> small = new TxDeque<>(2);
    Map<Integer, Integer> map = new TxHashMap<>();
    assertThatIllegalStateException()
        .isThrownBy(() -> map.computeIfAbsent(0, key -> put(small, 3)))
        .withMessageContaining("Stm.outside")
        .withMessageContaining("Stm.afterCommit");
    assertThat(small).isEmpty();
    assertThat(map).isEmpty();
  }

  @Test
  void functionWaitsForRoomThatOthersCanMake() throws Exception {
    TxDeque<Integer> small = new TxDeque<>(2);
    small.add(-1);
    Map<Integer, Integer> map = new TxHashMap<>();
    BackgroundCall<Integer> call =
        BackgroundCall.blocked(() -> map.computeIfAbsent(0, key -> put(small, 2)));
    assertThat(small.take()).isEqualTo(-1);
    assertThat(call.result()).isEqualTo(2);
  }

  @Test
  void functionThatFillsADequeMayFallBackOnAnAlternative() {
    TxDeque<Integer> small = new TxDeque<>(2);
    Map<Integer, Integer> map = new TxHashMap<>();
    assertThat(map.computeIfAbsent(0, key -> Stm.orElse(() -> put(small, 3), () -> 0))).isZero();
  }

  private static int put(TxDeque<Integer> deque, int count) {
    try {
      for (int i = 0; i < count; i++) {
        deque.put(i);
      }
      return count;
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private static List<Integer> rest(Iterator<Integer> iterator) {
    List<Integer> rest = new ArrayList<>();
    iterator.forEachRemaining(rest::add);
    return rest;
  }

  @Test
  void iteratorSkipsADrainedRunAfterAnotherOfItsLengthHasBeenRolledBack() {
    TxDeque<Integer> numbers = new TxDeque<>(IntStream.range(0, 200).boxed().toList());
    Integer next =
        Stm.atomic(
            () -> {
              Iterator<Integer> elements = numbers.iterator();
              Fixtures.rollBack(
                  () -> {
                    numbers.drainTo(new ArrayList<>(), 50);
                    elements.next();
                  });
              IntStream.range(0, 40).forEach(i -> numbers.pollFirst());
              numbers.drainTo(new ArrayList<>(), 50);
              return elements.next();
            });
    assertThat(next).isEqualTo(90);
  }

  @Test
  void iteratorRemovesNoOtherElementAfterAClearThatAnotherClearHasOvertaken() {
    List<Integer> hundred = IntStream.range(0, 100).boxed().toList();
    TxDeque<Integer> numbers = new TxDeque<>(hundred);
    List<Iterator<Integer>> iterators = new ArrayList<>();
    Runnable overtake =
        () -> {
          numbers.clear();
          numbers.addAll(hundred);
          iterators.add(numbers.iterator());
          iterators.get(0).next();
        };
    Stm.atomic(
        () -> {
          numbers.clear();
          if (iterators.isEmpty()) {
            Fixtures.start(overtake).join();
          }
        });
    numbers.add(-1);
    iterators.get(0).remove();
    assertThat(numbers).containsExactly(-1);
  }
}
