package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Stm;
import io.txsync.testing.Load;
import io.txsync.testing.Trait;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded histories against {@link HashMap}, with keys that reach every shape of bucket. */
class TxHashMapModelTest {
  record Ordered(int id, int hash) implements Comparable<Ordered> {
    @Override
    public int compareTo(Ordered other) {
      return Integer.compare(id / 2, other.id / 2); // unequal keys may tie
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Ordered key && id == key.id;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** Comparable, but not to its own kind. */
  @SuppressWarnings("ComparableType")
  record Unordered(int id, int hash) implements Comparable<String> {
    @Override
    public int compareTo(String other) {
      throw new AssertionError();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Unordered key && id == key.id;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // the functions have no state
  enum Keys {
    SPREAD(id -> id),
    ONE_HASH(id -> new Ordered(id, 0)),
    TREES_THAT_SPLIT(id -> new Ordered(id, (id % 16) << 4)),
    UNORDERED(id -> new Unordered(id, id % 5)),
    MIXED(id -> id % 3 == 0 ? new Ordered(id, 0) : id % 3 == 1 ? new Unordered(id, 0) : id << 8),
    EQUAL_ACROSS_CLASSES(
        id -> {
          List<Integer> key = List.of(id / 2, -31 * (id / 2));
          return id % 2 == 0 ? key : new ArrayList<>(key);
        });

    final IntFunction<Object> byId;

    Keys(IntFunction<Object> byId) {
      this.byId = byId;
    }
  }

  @ParameterizedTest
  @EnumSource
  void agreesWithHashMapThroughCommitsAndRollbacks(Keys keys) {
    for (int seed = 0; seed < Load.of(8); seed++) {
      Random random = new Random(seed);
      TxHashMap<Object, Integer> map = Fixtures.slowlyResizingMap();
      Map<Object, Integer> model = new HashMap<>();
      for (int step = 0; step < 150; step++) {
        List<Function<Map<Object, Integer>, Object>> calls = new ArrayList<>();
        for (int i = 0; i < 10; i++) {
          calls.add(randomCall(random, keys));
        }
        String where = "seed " + seed + ", step " + step;
        switch (random.nextInt(3)) {
          case 0 -> Fixtures.rollBack(() -> apply(calls, map));
          case 1 -> assertThat(apply(calls, map)).as(where).isEqualTo(apply(calls, model));
          default ->
              assertThat(Stm.atomic(() -> apply(calls, map)))
                  .as(where)
                  .isEqualTo(apply(calls, model));
        }
        assertThat(model.equals(map) && map.equals(model)).as(where).isTrue();
        assertThat(map.keySet().stream().filter(model::containsKey).count())
            .as(where)
            .isEqualTo(model.size());
        assertTreesAreBalanced(map);
      }
      assertThat(new TxHashMap<>(model)).isEqualTo(map);
    }
  }

  @Test
  void collidingComparableKeysCostLogarithmicallyManyComparisons() {
    AtomicLong comparisons = new AtomicLong();
    class Counted implements Comparable<Counted> {
      final int id;

      Counted(int id) {
        this.id = id;
      }

      @Override
      public int compareTo(Counted other) {
        comparisons.incrementAndGet();
        return Integer.compare(id, other.id);
      }

      @Override
      public boolean equals(Object other) {
        return other instanceof Counted key && compareTo(key) == 0;
      }

      @Override
      public int hashCode() {
        return 0;
      }
    }
    int bits = 13;
    TxHashMap<Object, Integer> map = new TxHashMap<>();
    map.put(0, 0); // a key of another class must not spoil the tree
    for (int id = 0; id < 1 << bits; id++) {
      map.put(new Counted(id), id);
    }
    for (int id = 0; id < 1 << bits; id++) {
      assertThat(map.remove(new Counted(id))).isEqualTo(id);
    }
    // Four descents for each key, in a tree less than 1.5 log n high.
    // An engine without short cuts declines each one, and a transaction then descends again.
    int passes = Trait.SHORT_CUTS_SINGLE_WRITES.isPresent() ? 1 : 2;
    assertThat(comparisons.get()).isLessThan(passes * 6L * bits * (1 << bits));
    assertThat(map).containsOnlyKeys(0);
  }

  private static List<Object> apply(
      List<Function<Map<Object, Integer>, Object>> calls, Map<Object, Integer> map) {
    return calls.stream().map(call -> call.apply(map)).toList();
  }

  private static Function<Map<Object, Integer>, Object> randomCall(Random random, Keys keys) {
    Object key = keys.byId.apply(random.nextInt(200));
    int value = random.nextInt(4);
    if (random.nextInt(100) == 0) {
      return switch (random.nextInt(5)) {
        case 0 -> map -> run(map::clear);
        case 1, 2 -> map -> map.values().removeIf(old -> old == value);
        default -> map -> run(() -> map.replaceAll((unused, old) -> (old + value) % 4));
      };
    }
    return switch (random.nextInt(12)) {
      case 0, 1 -> map -> map.put(key, value);
      case 2 -> map -> map.putIfAbsent(key, value);
      case 3 -> map -> map.remove(key);
      case 4 -> map -> map.remove(key, value);
      case 5 -> map -> map.replace(key, value);
      case 6 -> map -> map.replace(key, value, 0);
      case 7 -> map -> map.computeIfAbsent(key, unused -> value == 0 ? null : value);
      case 8 -> map -> map.computeIfPresent(key, (unused, old) -> old == value ? null : value);
      case 9 -> map -> map.merge(key, value, (old, given) -> old.equals(given) ? null : given);
      case 10 -> map -> map.containsValue(value);
      default -> map -> map.get(key);
    };
  }

  private static Object run(Runnable action) {
    action.run();
    return "done";
  }

  private static <K, V> void assertTreesAreBalanced(TxHashMap<K, V> map) {
    Table<K, V> table = map.store.table();
    for (int index = 0; index < table.length(); index++) {
      List<Bucket<K, V>> buckets = new ArrayList<>();
      table.collectBuckets(index, buckets);
      buckets.forEach(
          bucket -> {
            if (bucket instanceof TreeBucket<K, V> tree) {
              balancedHeight(tree.root);
            }
          });
    }
  }

  private static int balancedHeight(Branch<?, ?> branch) {
    if (branch == null) {
      return 0;
    }
    int left = balancedHeight(branch.left);
    int right = balancedHeight(branch.right);
    assertThat(left - right).isBetween(-1, 1);
    return 1 + Math.max(left, right);
  }
}
