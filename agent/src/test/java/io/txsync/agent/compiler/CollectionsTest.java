package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.assertFaithful;

import io.txsync.collections.TxHashMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class CollectionsTest {
  private enum Suit {
    CLUBS,
    HEARTS {
      @Override
      int rank() {
        return 2;
      }
    };

    int rank() {
      return 1;
    }
  }

  private record Key(
      boolean z,
      byte b,
      char c,
      short s,
      int i,
      long j,
      float f,
      double d,
      String text,
      Suit suit,
      Object nothing) {
    static Key of(int n) {
      return new Key(
          n % 2 == 0,
          (byte) -n,
          (char) -n,
          (short) -n,
          n,
          (long) n << 33,
          n / 3f,
          n / 7d,
          "text",
          Suit.HEARTS,
          null);
    }
  }

  private record Colliding(int id) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Colliding that && that.id == id;
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  private record Ordered(int id) implements Comparable<Ordered> {
    @Override
    public boolean equals(Object other) {
      return other instanceof Ordered that && that.id == id;
    }

    @Override
    public int hashCode() {
      return 1;
    }

    @Override
    public int compareTo(Ordered other) {
      return Integer.compare(id, other.id);
    }
  }

  static Stream<Supplier<Map<Object, Integer>>> hashMaps() {
    return Stream.of(
        HashMap::new,
        LinkedHashMap::new,
        () -> new LinkedHashMap<>(16, 0.75f, true),
        ConcurrentHashMap::new,
        TxHashMap::new);
  }

  static Stream<Supplier<Map<Object, Integer>>> maps() {
    return Stream.concat(hashMaps(), Stream.of(TreeMap::new));
  }

  @ParameterizedTest
  @MethodSource("maps")
  void mapIsUpdatedResizedAndIterated(Supplier<Map<Object, Integer>> maps) {
    for (int size : new int[] {0, 11, 12, 24}) { // hash tables grow at 12 and at 24
      assertFaithful(
          () -> filled(maps.get(), size, i -> i * 1000),
          map -> {
            map.put(-5, 500);
            map.merge(1000, 7, Integer::sum);
            map.computeIfAbsent(77, key -> 78);
            map.remove(3000);
            long sum = map.getOrDefault(2000, -1);
            // A TxHashMap does not grow in a scout, so its order may differ.
            int weight = map instanceof TxHashMap ? 1 : 31;
            for (Map.Entry<Object, Integer> entry : map.entrySet()) {
              sum = sum * weight + entry.getKey().hashCode() + entry.getValue();
            }
            return sum + map.size();
          });
    }
  }

  @ParameterizedTest
  @MethodSource("hashMaps")
  void treeBinsAreBuiltAndSearched(Supplier<Map<Object, Integer>> maps) {
    for (IntFunction<Object> keys :
        List.<IntFunction<Object>>of(Colliding::new, Ordered::new, i -> (long) i << 32 | i)) {
      for (int size : new int[] {10, 30}) { // the eleventh collision makes a tree
        assertFaithful(
            () -> filled(maps.get(), size, keys),
            map -> {
              map.put(keys.apply(99), 99);
              map.remove(keys.apply(3));
              return map.get(keys.apply(99)) * 1000L + map.get(keys.apply(7)) + map.size();
            });
      }
    }
  }

  @ParameterizedTest
  @MethodSource("maps")
  void stringKeysOfBothEncodingsAreFound(Supplier<Map<Object, Integer>> maps) {
    for (String prefix : List.of("k", "clé", "ключ", "a long key ".repeat(9), "鍵".repeat(40))) {
      assertFaithful(
          () -> List.of(filled(maps.get(), 20, i -> prefix + i), prefix + 7),
          state -> {
            Map<?, ?> map = (Map<?, ?>) state.get(0);
            return (Integer) map.get(state.get(1)) * 100L
                + (Integer) map.get(prefix.concat("13"))
                + (map.containsKey("absent") ? 1 : 0);
          });
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"short", "ключ и замок", "a Latin-1 string of more than thirty-two bytes"})
  @SuppressWarnings({"UnnecessaryStringBuilder", "CompareToZero"})
  void stringsAreComparedAndBuilt(String text) {
    assertFaithful(
        () -> text + "!",
        other -> {
          String built = new StringBuilder().append(text).append(-12345).append('é').toString();
          return built.hashCode()
              + other.compareTo(text)
              + 3L * other.compareTo("я")
              + 5L * built.indexOf('3')
              + (built.startsWith(text) ? 100 : 0)
              + (other.substring(0, text.length()).equals(text) ? 1000 : 0);
        });
  }

  @ParameterizedTest
  @MethodSource("hashMaps")
  void recordKeysWithEveryComponentTypeAreFound(Supplier<Map<Object, Integer>> maps) {
    assertFaithful(
        () -> filled(maps.get(), 20, Key::of),
        map ->
            map.get(Key.of(7))
                + 31L * Key.of(8).hashCode()
                + (Key.of(1).equals(Key.of(2)) ? 1 : 0));
  }

  @Test
  @SuppressWarnings("CompareToZero")
  void enumsAreKeysAndAreCompared() {
    assertFaithful(
        () -> new EnumMap<Suit, Integer>(Suit.class),
        map -> {
          for (Suit suit : Suit.values()) {
            map.put(suit, suit.rank());
          }
          return map.get(Suit.HEARTS) * 10L + Suit.CLUBS.compareTo(Suit.HEARTS);
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 10, 500})
  void arrayListGrowsAndIsIterated(int size) {
    assertFaithful(
        () -> new ArrayList<>(IntStream.range(0, size).boxed().toList()),
        list -> {
          list.set(1, -7);
          list.add(1000);
          list.add(size - 1, 2000);
          list.remove(size - 2);
          long sum = 0;
          for (Iterator<Integer> each = list.iterator(); each.hasNext(); ) {
            sum = sum * 31 + each.next();
          }
          return sum;
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 16, 100})
  void queuesGrowAndKeepTheirOrder(int size) {
    List<Integer> items = IntStream.range(0, size).map(i -> i * 37 % 101).boxed().toList();
    for (Supplier<Queue<Integer>> queues :
        List.<Supplier<Queue<Integer>>>of(
            () -> new ArrayDeque<>(items), () -> new PriorityQueue<>(items))) {
      assertFaithful(
          queues,
          queue -> {
            queue.add(-1);
            queue.add(5000);
            return queue.remove() * 1_000_000L
                + queue.remove() * 1000L
                + queue.remove()
                + queue.size();
          });
    }
  }

  @ParameterizedTest
  @MethodSource("hashMaps")
  void resizeThatOverflowsTheBufferStillReachesTheUnlock(Supplier<Map<Object, Integer>> maps) {
    for (int size : new int[] {383, 384}) { // the last before a table of 512 grows, by the map
      assertFaithful(
          () -> filled(maps.get(), size, i -> i * 1000),
          map -> map.put(-5, 5) == null ? map.size() : -1);
    }
  }

  @Test
  void comparatorChainsOrderATree() {
    Supplier<Comparator<Key>> orders =
        () ->
            Comparator.comparing(Key::text)
                .thenComparing(Key::z)
                .thenComparingLong(Key::j)
                .thenComparingDouble(Key::d)
                .reversed();
    assertFaithful(
        () -> filled(new TreeMap<>(orders.get()), 20, Key::of),
        map -> {
          map.put(Key.of(41), 41);
          return map.firstKey().i() * 100L + map.higherKey(Key.of(8)).i();
        });
    assertFaithful(
        () -> new ArrayList<>(List.of(Key.of(2), Key.of(5), Key.of(4))),
        list -> {
          list.sort(Comparator.nullsFirst(orders.get()));
          return list.get(0).i() * 10L + list.get(1).i();
        });
  }

  @Test
  void randomSectionsComputeWhatTheyWouldForReal() {
    Scout scout = Sections.compile();
    List<Supplier<Map<Object, Integer>>> kinds = maps().toList();
    for (int seed = 0; seed < 600; seed++) {
      Random random = new Random(seed);
      Supplier<Map<Object, Integer>> maps = kinds.get(seed % kinds.size());
      int size = random.nextInt(20);
      int[] script = random.ints(8, 0, 1 << 20).toArray(); // its stores fit in the buffer
      try {
        assertFaithful(
            scout,
            () ->
                new Shop(
                    filled(maps.get(), size, i -> i * 2), new ArrayList<>(), new PriorityQueue<>()),
            shop -> shop.play(script));
      } catch (AssertionError failure) {
        throw new AssertionError("seed " + seed, failure);
      }
    }
  }

  private record Shop(Map<Object, Integer> map, List<Integer> list, Queue<Integer> queue) {
    long play(int[] script) {
      long sum = 0;
      for (int step : script) {
        int key = (step >> 3) % 40;
        Object result =
            switch (step & 7) {
              case 0, 1 -> map.put(key, step);
              case 2 -> map.remove(key);
              case 3 -> map.merge(key, step, Integer::sum);
              case 4 -> list.add(step);
              case 5 -> list.isEmpty() ? map.get(key) : list.remove(key % list.size());
              case 6 -> queue.add(step);
              default -> queue.poll();
            };
        sum = sum * 31 + Objects.hashCode(result);
      }
      return sum + map.hashCode() + list.hashCode() + queue.size();
    }
  }

  private static <K, M extends Map<K, Integer>> M filled(M map, int size, IntFunction<K> keys) {
    for (int i = 0; i < size; i++) {
      map.put(keys.apply(i), i);
    }
    return map;
  }
}
