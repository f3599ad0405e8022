package io.txsync.collections;

import static io.txsync.collections.Fixtures.rollBack;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.txsync.stm.Stm;
import io.txsync.testing.Load;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded histories against the JDK's sorted maps, with the tree's invariants checked. */
class TxTreeMapModelTest {
  private interface Call extends Function<NavigableMap<Integer, Integer>, Object> {}

  private interface View extends UnaryOperator<NavigableMap<Integer, Integer>> {}

  @ParameterizedTest
  @ValueSource(ints = {6, 40, 300})
  void nestedViewsAgreeWithConcurrentSkipListMapThroughCommitsAndRollbacks(int keys) {
    for (int seed = 0; seed < Load.of(6); seed++) {
      Random random = new Random(seed);
      Comparator<Integer> order = seed % 2 == 0 ? null : Comparator.reverseOrder();
      TxTreeMap<Integer, Integer> map = new TxTreeMap<>(order);
      NavigableMap<Integer, Integer> model = new ConcurrentSkipListMap<>(order);
      for (int step = 0; step < 400; step++) {
        List<Call> calls = Stream.generate(() -> callOnAView(random, keys)).limit(8).toList();
        String where = "seed " + seed + ", step " + step;
        switch (random.nextInt(3)) {
          case 0 -> rollBack(() -> apply(calls, map));
          case 1 -> assertEquals(apply(calls, model), apply(calls, map), where);
          default -> assertEquals(apply(calls, model), Stm.atomic(() -> apply(calls, map)), where);
        }
        TreeInvariants.check(map);
        assertEquals(model.toString(), map.toString(), where);
      }
    }
  }

  @Test
  void treeStaysValidWhileItIsFilledAndEmptiedInAnyOrder() {
    for (int seed = 0; seed < Load.of(12); seed++) {
      Random random = new Random(seed);
      List<Integer> keys = new ArrayList<>(IntStream.range(0, 200).boxed().toList());
      TxTreeMap<Integer, Integer> map =
          new TxTreeMap<>(seed % 2 == 0 ? null : Comparator.<Integer>reverseOrder());
      for (int pass = 0; pass < 2; pass++) {
        if (seed >= 2) {
          Collections.shuffle(keys, random);
        }
        for (Integer key : keys) {
          assertEquals(pass == 0 ? null : key, pass == 0 ? map.put(key, key) : map.remove(key));
          TreeInvariants.check(map);
        }
      }
      assertThat(map).isEmpty();
    }
  }

  @Test
  void copyOfAnySizeIsAValidTree() {
    Map<Integer, Integer> source = new HashMap<>();
    for (int size = 0; size <= 200; size++) {
      TxTreeMap<Integer, Integer> copy = new TxTreeMap<>(source);
      TreeInvariants.check(copy);
      assertEquals(new TreeMap<>(source).toString(), copy.toString());
      source.put(size * 0x61C88647, size);
    }
  }

  /** After an append, a put first tries the end of the tree. */
  @Test
  void appendsAmongOtherChangesAgreeWithTreeMap() {
    Random random = new Random(1);
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
    NavigableMap<Integer, Integer> model = new TreeMap<>();
    for (int step = 0; step < 1_000; step++) {
      int value = step;
      int last = model.isEmpty() ? 0 : model.lastKey();
      int inner = random.nextInt(last + 1);
      Call call =
          switch (random.nextInt(10)) {
            case 0 -> any -> any.put(last, value);
            case 1 -> any -> any.put(inner, value);
            case 2 -> any -> any.putIfAbsent(last, value);
            case 3 -> NavigableMap::pollLastEntry;
            case 4 ->
                any -> value % 10 == 0 ? any.keySet().removeIf(key -> true) : any.remove(inner);
            default -> any -> any.put(last + 3, value);
          };
      assertEquals(call.apply(model), call.apply(map), "step " + step);
      TreeInvariants.check(map);
      assertEquals(model, map, "step " + step);
    }
  }

  /** A thread goes on from where its last search for each end has left off. */
  @ParameterizedTest
  @ValueSource(ints = {3, 10, 200})
  void changesAtBothEndsAgreeWithTreeMapWhateverComesBetweenThem(int size) {
    Random random = new Random(size);
    List<TxTreeMap<Integer, Integer>> maps = List.of(new TxTreeMap<>(), new TxTreeMap<>());
    List<NavigableMap<Integer, Integer>> models = List.of(new TreeMap<>(), new TreeMap<>());
    for (int step = 0; step < 3_000; step++) {
      int which = step / 500 % 2 == 0 ? 0 : random.nextInt(2);
      TxTreeMap<Integer, Integer> map = maps.get(which);
      int key = step;
      Call call =
          random.nextInt(2 * size) >= models.get(which).size()
              ? any -> any.put(key, key)
              : random.nextInt(4) == 0 ? NavigableMap::pollLastEntry : NavigableMap::pollFirstEntry;
      Object result = random.nextInt(20) == 0 ? Stm.atomic(() -> call.apply(map)) : call.apply(map);
      assertEquals(call.apply(models.get(which)), result, "step " + step);
      TreeInvariants.check(map);
    }
    assertEquals(models, maps);
  }

  private static List<Object> apply(List<Call> calls, NavigableMap<Integer, Integer> map) {
    List<Object> outcomes = new ArrayList<>();
    for (Call call : calls) {
      try {
        outcomes.add(String.valueOf(call.apply(map)));
      } catch (RuntimeException thrown) {
        outcomes.add(thrown.getClass());
      }
      if (map instanceof TxTreeMap<Integer, Integer> tree) {
        TreeInvariants.check(tree);
      }
    }
    return outcomes;
  }

  private static Call callOnAView(Random random, int keys) {
    Call call =
        switch (random.nextInt(5)) {
          case 0, 1 -> query(random, keys);
          default -> random.nextInt(keys) < 2 ? bulkChange(random, keys) : change(random, keys);
        };
    for (int depth = random.nextInt(4); depth > 0; depth--) {
      View view = view(random, keys);
      Call inner = call;
      call = map -> inner.apply(view.apply(map));
    }
    return call;
  }

  private static View view(Random random, int keys) {
    Integer from = key(random, keys);
    Integer to = key(random, keys);
    boolean withFrom = random.nextBoolean();
    boolean withTo = random.nextBoolean();
    return switch (random.nextInt(5)) {
      case 0 -> map -> map.headMap(to, withTo);
      case 1 -> map -> map.tailMap(from, withFrom);
      case 2 -> map -> map.subMap(from, withFrom, to, withTo);
      default -> NavigableMap::descendingMap;
    };
  }

  private static Call query(Random random, int keys) {
    Integer key = key(random, keys);
    int value = random.nextInt(4);
    return switch (random.nextInt(14)) {
      case 0 -> map -> map.get(key);
      // The JDK's sub-maps do not always refuse to navigate from null.
      case 1 -> map -> key == null ? null : map.lowerEntry(key);
      case 2 -> map -> key == null ? null : map.floorEntry(key);
      case 3 -> map -> key == null ? null : map.ceilingKey(key);
      case 4 -> map -> key == null ? null : map.navigableKeySet().higher(key);
      case 5 -> NavigableMap::firstKey;
      case 6 -> NavigableMap::lastKey;
      case 7 -> NavigableMap::size;
      case 8 -> NavigableMap::isEmpty;
      case 9 -> map -> map.containsValue(value);
      case 10 -> map -> map.descendingKeySet().stream().toList();
      case 11 -> map -> map.entrySet().stream().toList();
      case 12 -> NavigableMap::hashCode;
      default -> NavigableMap::toString;
    };
  }

  private static Call change(Random random, int keys) {
    Integer key = key(random, keys);
    int value = random.nextInt(4);
    return switch (random.nextInt(18)) {
      case 0 -> map -> map.putIfAbsent(key, value);
      case 1 -> map -> map.remove(key);
      case 2 -> map -> map.remove(key, value);
      case 3 -> map -> map.replace(key, value);
      case 4 -> map -> map.replace(key, value, 0);
      case 5 -> map -> map.computeIfAbsent(key, unused -> value == 0 ? null : value);
      case 6 -> map -> map.computeIfPresent(key, (unused, old) -> old == value ? null : value);
      case 7 -> map -> map.compute(key, (unused, old) -> old == null && value > 0 ? value : null);
      case 8 -> map -> map.merge(key, value, (old, given) -> old.equals(given) ? null : given);
      case 9 -> value < 2 ? NavigableMap::pollFirstEntry : NavigableMap::pollLastEntry;
      default -> map -> map.put(key, value);
    };
  }

  private static Call bulkChange(Random random, int keys) {
    int value = random.nextInt(4);
    List<Integer> some = random.ints(3, 0, keys).boxed().toList();
    return switch (random.nextInt(7)) {
      case 0 ->
          map -> {
            map.clear();
            return map;
          };
      case 1 ->
          map -> {
            map.replaceAll((unused, old) -> (old + value) % 4);
            return map;
          };
      case 2 -> map -> map.values().removeIf(old -> old == value);
      case 3 -> map -> map.values().remove(value);
      case 4 -> map -> map.keySet().removeAll(some);
      default -> map -> removeWhileIterating(map, value);
    };
  }

  private static List<Integer> removeWhileIterating(Map<Integer, Integer> map, int residue) {
    List<Integer> seen = new ArrayList<>();
    for (Iterator<Integer> keys = map.keySet().iterator(); keys.hasNext(); ) {
      seen.add(keys.next());
      if (seen.size() % 4 == residue) {
        keys.remove();
      }
    }
    return seen;
  }

  private static Integer key(Random random, int keys) {
    return random.nextInt(100) == 0 ? null : random.nextInt(keys);
  }
}
