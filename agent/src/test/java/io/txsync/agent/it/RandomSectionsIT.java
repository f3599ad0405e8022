package io.txsync.agent.it;

import static io.txsync.agent.it.Scouts.UNLOCK;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded random sections over the JDK's collections leave no trace when they are scouted. */
class RandomSectionsIT {
  private static final int SECTIONS = 100;

  private record Key(int number, String name) {}

  private static final class State {
    static final int OPERATIONS = 14;
    static long total;

    final Map<String, Integer> byName = new HashMap<>();
    final Map<Key, Integer> recent = new LinkedHashMap<>(4, 0.75f, true);
    final Map<Integer, Long> sorted = new TreeMap<>(Comparator.reverseOrder());
    final List<Integer> list = new ArrayList<>();
    final Queue<Integer> heap = new PriorityQueue<>();
    final AtomicLong atomic = new AtomicLong();
    final AtomicIntegerArray atomics = new AtomicIntegerArray(8);
    final double[] reals = new double[8];
    long sum;

    void apply(int[] operations, int[] keys, String[] names) {
      for (int i = 0; i < operations.length; i++) {
        apply(operations[i], keys[i], names[i]);
      }
    }

    private void apply(int operation, int key, String name) {
      switch (operation) {
        case 0 -> byName.merge(name, key, Integer::sum);
        case 1 -> byName.remove(name);
        case 2 -> recent.put(new Key(key, name), key);
        case 3 -> sum += recent.getOrDefault(new Key(key, name), 0);
        case 4 -> sorted.put(key, sum);
        case 5 -> sorted.remove(key);
        case 6 -> list.add(list.size() / 2, key);
        case 7 -> list.removeIf(element -> element % 8 == key % 8);
        case 8 -> heap.add(key);
        case 9 -> heap.poll();
        case 10 -> atomics.compareAndSet(key % 8, 0, (int) atomic.addAndGet(key));
        case 11 -> reals[key % 8] += key;
        case 12 -> System.arraycopy(reals, 0, reals, 1, 7);
        default -> {
          for (long value : sorted.values()) {
            total += value + 1;
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void heapIsTheSameAfterAScoutThatReachedTheUnlock(long seed) throws Exception {
    Random random = new Random(seed);
    State state = new State();
    // A scout initializes no class, so another instance goes down the same paths first.
    State pathfinder = new State();
    for (int section = 0; section < SECTIONS; section++) {
      int[] operations = random.ints(1 + random.nextInt(6), 0, State.OPERATIONS).toArray();
      int[] keys = random.ints(operations.length, 0, 32).toArray();
      String[] names = Arrays.stream(keys).mapToObj(key -> "key" + key).toArray(String[]::new);
      pathfinder.apply(
          operations,
          keys,
          Arrays.stream(keys).mapToObj(key -> "key" + key).toArray(String[]::new));
      HeapSnapshot snapshot = new HeapSnapshot();
      List<String> before = snapshot.take(List.of(state, names));
      long total = State.total;

      Set<String> endings = Scouts.endingsOfScoutOnly(() -> state.apply(operations, keys, names));

      String label = "section " + section + ": " + Arrays.toString(operations);
      assertThat(snapshot.take(List.of(state, names))).as(label).isEqualTo(before);
      assertThat(State.total).as(label).isEqualTo(total);
      assertThat(endings).as(label).containsExactly(UNLOCK);
      state.apply(operations, keys, names);
    }
  }
}
