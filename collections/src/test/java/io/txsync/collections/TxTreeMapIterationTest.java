package io.txsync.collections;

import static io.txsync.collections.Fixtures.whileRepeating;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.txsync.stm.Stm;
import io.txsync.testing.Load;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Spliterator;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Iterators and spliterators over a tree that changes under them. */
class TxTreeMapIterationTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stepsAreExactInATransactionAndChosenOneAheadOutside(boolean inTransaction) {
    for (int seed = 0; seed < 200; seed++) {
      int fixedSeed = seed;
      if (inTransaction) {
        Stm.atomic(() -> iterateAmidChanges(fixedSeed));
      } else {
        iterateAmidChanges(seed);
      }
    }
  }

  private static void iterateAmidChanges(int seed) {
    Random random = new Random(seed);
    NavigableMap<Integer, Integer> model = new TreeMap<>(MapKind.TREE.numbers(50));
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>(model);
    UnaryOperator<NavigableMap<Integer, Integer>> view =
        whole -> {
          NavigableMap<Integer, Integer> part =
              seed % 4 < 2 ? whole : whole.subMap(5, false, 45, true);
          return seed % 2 == 0 ? part : part.descendingMap();
        };
    Iterator<Map.Entry<Integer, Integer>> iterator = view.apply(map).entrySet().iterator();
    Map.Entry<Integer, Integer> expected = view.apply(model).firstEntry();
    while (expected != null) {
      assertEquals(expected, iterator.next(), "seed " + seed);
      Integer ahead = view.apply(model).higherKey(expected.getKey());
      if (random.nextInt(15) == 0) {
        map.clear();
        map.putAll(model);
      }
      for (int i = 0; i < 3; i++) {
        int key = expected.getKey() + random.nextInt(5) - 2;
        Integer value = random.nextBoolean() ? null : random.nextInt();
        map.compute(key, (unused, old) -> value);
        model.compute(key, (unused, old) -> value);
      }
      if (Stm.inTransaction()) {
        expected = view.apply(model).higherEntry(expected.getKey());
      } else {
        expected = ahead == null ? null : view.apply(model).ceilingEntry(ahead);
      }
    }
    assertFalse(iterator.hasNext(), "seed " + seed);
  }

  @Test
  void iteratorsYieldEachLastingKeyOnceAndInOrderWhileAnotherThreadWrites() {
    List<Integer> lasting = IntStream.range(0, 30).map(i -> 4 * i).boxed().toList();
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
    lasting.forEach(key -> map.put(key, key));
    Map<Integer, Integer> initial = map.snapshot();
    Random random = new Random(1);
    whileRepeating(
        () -> {
          for (NavigableSet<Integer> keys : List.of(map.keySet(), map.descendingKeySet())) {
            List<Integer> seen = keys.stream().toList();
            assertThat(seen).isSortedAccordingTo(orderOf(keys)).doesNotHaveDuplicates();
            assertEquals(lasting.size(), seen.stream().filter(key -> key % 4 == 0).count());
          }
        },
        () -> {
          for (int i = 0; i < Load.of(200_000); i++) {
            int key = 4 * random.nextInt(30) + 1 + random.nextInt(3);
            map.compute(key, (unused, old) -> old == null ? key : null);
            if (i % 500 == 0) {
              Stm.atomic(
                  () -> {
                    map.clear();
                    map.putAll(initial);
                  });
            }
          }
        });
    TreeInvariants.check(map);
  }

  private static Comparator<? super Integer> orderOf(NavigableSet<Integer> keys) {
    return keys.comparator() == null ? Comparator.<Integer>naturalOrder() : keys.comparator();
  }

  @Test
  void stepThatTheComparatorFailsSkipsNothing() {
    AtomicBoolean broken = new AtomicBoolean();
    TxTreeMap<Integer, Integer> map =
        new TxTreeMap<>(
            (Integer one, Integer other) -> {
              if (broken.get()) {
                throw new ArithmeticException();
              }
              return one.compareTo(other);
            });
    map.putAll(MapKind.TREE.numbers(5));
    Iterator<Integer> keys = map.headMap(4).keySet().iterator();
    assertEquals(0, keys.next());
    broken.set(true);
    assertThatThrownBy(keys::next).isInstanceOf(ArithmeticException.class);
    broken.set(false);
    assertEquals(1, keys.next());
  }

  @Test
  void spliteratorsHaveTheCharacteristicsOfTheJdksOwn() {
    Map<Integer, Integer> map = MapKind.TREE.numbers(3);
    Map<Integer, Integer> jdk = new ConcurrentSkipListMap<>(map);
    assertEquals(characteristics(jdk.keySet()), characteristics(map.keySet()));
    assertEquals(characteristics(jdk.values()), characteristics(map.values()));
    assertEquals(characteristics(jdk.entrySet()), characteristics(map.entrySet()));
    assertEquals(characteristics(jdk.keySet()), characteristics(new TxTreeSet<>()));
  }

  private static int characteristics(Collection<?> collection) {
    return collection.spliterator().characteristics();
  }

  @Test
  void spliteratorsReportTheOrderOfTheirView() {
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>(MapKind.TREE.numbers(3));
    assertNull(map.keySet().spliterator().getComparator());
    Spliterator<Integer> descending = map.descendingKeySet().spliterator();
    assertThat(descending.getComparator().compare(1, 2)).isPositive();
    assertThat(descending.trySplit().getComparator().compare(1, 2)).isPositive();
    assertThat(map.descendingKeySet().stream().sorted()).containsExactly(0, 1, 2);

    Map.Entry<Integer, Integer> low = Map.entry(1, 9);
    Map.Entry<Integer, Integer> high = Map.entry(2, 0);
    assertThat(map.entrySet().spliterator().getComparator().compare(low, high)).isNegative();
    assertThat(map.descendingMap().entrySet().spliterator().getComparator().compare(low, high))
        .isPositive();
  }

  @Test
  void parallelStreamKeepsTheOrder() {
    List<Integer> numbers = IntStream.range(0, 5_000).boxed().toList();
    assertEquals(numbers, new TxTreeSet<>(numbers).parallelStream().toList());
  }
}
