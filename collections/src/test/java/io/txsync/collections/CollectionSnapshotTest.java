package io.txsync.collections;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.stm.Stm;
import io.txsync.testing.Crowd;
import io.txsync.testing.Footprint;
import io.txsync.testing.Load;
import io.txsync.testing.Task;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@link Stm#snapshot} over the collections, while other threads rebuild them. */
final class CollectionSnapshotTest {
  private static final int SIZE = 200;

  /** Each of these changes the structure in its own way. */
  private static final List<Consumer<Map<Long, Integer>>> UPHEAVALS =
      List.of(
          map -> IntStream.range(0, 10 * SIZE).forEach(i -> map.put(key(i), -1)),
          map -> IntStream.range(1, SIZE).forEach(i -> map.remove(key(i))),
          map -> map.replaceAll((key, value) -> -1),
          map -> {
            map.clear();
            map.put(key(SIZE), -1);
          });

  @ParameterizedTest
  @EnumSource
  void mapStaysAsItWasThroughGrowthRemovalAndClearing(MapKind kind) throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    for (int size : List.of(0, 3, SIZE)) {
      for (Consumer<Map<Long, Integer>> upheaval : UPHEAVALS) {
        Map<Long, Integer> map = kind.empty();
        IntStream.range(0, size).forEach(i -> map.put(key(i), i));
        Map<Long, Integer> before = new HashMap<>(map);

        Stm.snapshot(
            () -> {
              Worker.run(() -> upheaval.accept(map)).join();
              assertReadsAs(before, map);
              assertThat(kind.snapshot(map)).isEqualTo(before);
              assertThat(kind.copyOf(map)).isEqualTo(before);
            });
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void iterationIsUndisturbedByChangesBetweenItsSteps(MapKind kind) throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    Map<Integer, Integer> map = kind.numbers(SIZE);
    List<Integer> before = new ArrayList<>(map.keySet());
    List<Integer> seen = new ArrayList<>();

    Stm.snapshot(
        () -> {
          for (int key : map.keySet()) {
            seen.add(key);
            Stm.outside(
                () -> {
                  map.remove(SIZE - 1 - key);
                  IntStream.range(0, 8).forEach(i -> map.put(SIZE + 8 * key + i, i));
                });
          }
        });

    assertThat(seen).isEqualTo(before);
    assertThat(map).hasSize(8 * SIZE);
  }

  @Test
  void treeNavigatesAsItWasThroughRebalancing() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxTreeMap<Integer, Integer> tree = new TxTreeMap<>();
    IntStream.range(0, SIZE).forEach(i -> tree.put(10 * i, i));
    NavigableMap<Integer, Integer> before = new TreeMap<>(tree);

    Stm.snapshot(
        () -> {
          Worker.run(
                  () -> {
                    IntStream.range(0, SIZE / 2).forEach(i -> tree.pollFirstEntry());
                    IntStream.range(5 * SIZE, 12 * SIZE).forEach(i -> tree.put(i, -1));
                  })
              .join();
          for (int key = -1; key < 11 * SIZE; key += 7) {
            assertThat(tree.floorEntry(key)).isEqualTo(before.floorEntry(key));
            assertThat(tree.higherEntry(key)).isEqualTo(before.higherEntry(key));
          }
          assertThat(tree.descendingKeySet()).containsExactlyElementsOf(before.descendingKeySet());
          assertThat(tree.subMap(95, 1_505)).isEqualTo(before.subMap(95, 1_505));
        });
  }

  @Test
  void dequeStaysAsItWasWhileBothEndsAndTheMiddleChange() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    for (List<Integer> before : List.of(List.<Integer>of(), List.of(1), List.of(1, 2, 3, 4, 5))) {
      TxDeque<Integer> deque = new TxDeque<>(before);

      Stm.snapshot(
          () -> {
            for (Runnable change :
                List.<Runnable>of(
                    () -> deque.remove(3),
                    deque::pollFirst,
                    deque::pollLast,
                    () -> deque.addFirst(8),
                    () -> deque.addLast(9),
                    deque::clear)) {
              Worker.run(change::run).join();
              List<Integer> backwards = new ArrayList<>();
              deque.descendingIterator().forEachRemaining(element -> backwards.add(0, element));
              assertThat(backwards).isEqualTo(before).isEqualTo(deque.snapshot());
              assertThat(deque.size()).isEqualTo(before.size());
              assertThat(deque.isEmpty()).isEqualTo(before.isEmpty());
              assertThat(deque.peekFirst()).isEqualTo(before.isEmpty() ? null : 1);
            }
          });
    }
  }

  @Test
  void elementsThatOnlyPassThroughADequeMeanwhileAreNotKept() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxDeque<Object> deque = new TxDeque<>(List.of("first"));
    List<WeakReference<Object>> passed = new ArrayList<>();
    Task flow =
        () -> {
          for (int i = 0; i < 5 * SIZE; i++) {
            deque.add(new Object());
            passed.add(new WeakReference<>(deque.remove()));
          }
        };

    Stm.snapshot(
        () -> {
          Worker.run(flow).join();
          Footprint.awaitCollected(passed.subList(SIZE, passed.size()));
          assertThat(deque.snapshot()).containsExactly("first");
        });
  }

  @Test
  void laterSnapshotKeepsTheNodesThatAreTooYoungForAnEarlierOne() throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    TxDeque<Integer> deque = new TxDeque<>();
    TxTreeMap<Integer, Integer> tree = new TxTreeMap<>();
    for (int i = 0; i < SIZE; i++) {
      deque.add(i);
      tree.put(i, i);
    }

    replaceAllInsideSnapshots(3, deque, tree);
  }

  @Test
  void everyTokenIsInExactlyOneCollectionAmongConstantMoves() throws Exception {
    List<Collection<Integer>> places =
        List.of(new TxHashSet<>(), new TxTreeSet<>(), new TxDeque<>());
    List<Integer> tokens = IntStream.range(0, 40).boxed().toList();
    places.get(0).addAll(tokens);
    AtomicBoolean stop = new AtomicBoolean();
    Crowd movers =
        Crowd.start(
            2,
            id -> {
              Random random = new Random(id);
              while (!stop.get()) {
                Integer token = random.nextInt(tokens.size());
                Collection<Integer> from = places.get(random.nextInt(3));
                Collection<Integer> to = places.get(random.nextInt(3));
                Stm.atomic(() -> from.remove(token) && to.add(token));
              }
            });

    try {
      for (int i = 0; i < Load.of(3_000); i++) {
        assertThat(
                Stm.snapshot(() -> places.stream().flatMap(Collection::stream).sorted().toList()))
            .isEqualTo(tokens);
      }
    } finally {
      stop.set(true);
    }
    movers.join();
  }

  @ParameterizedTest
  @EnumSource
  void changeToAMapThrowsAndLeavesItAsItWas(MapKind kind) {
    Map<Integer, Integer> map = kind.numbers(3);

    assertEachIsRefused(
        () -> map.put(7, 7),
        () -> map.put(1, 7),
        () -> map.remove(1),
        () -> map.merge(1, 1, Integer::sum),
        () -> map.computeIfAbsent(7, key -> key),
        () -> map.keySet().removeIf(key -> true),
        () -> map.entrySet().iterator().next().setValue(7),
        map::clear);

    assertThat(map).isEqualTo(kind.numbers(3));
  }

  @Test
  void changeToADequeOrAWaitOnItThrows() {
    TxDeque<Integer> deque = new TxDeque<>(List.of(1));
    List<Integer> drained = new ArrayList<>();

    assertEachIsRefused(
        () -> deque.add(2),
        deque::poll,
        deque::take,
        deque::clear,
        () -> deque.drainTo(drained),
        () -> new TxDeque<>().take(),
        () -> new TxDeque<>().poll(1, HOURS));

    assertThat(deque).containsExactly(1);
    assertThat(drained).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void scanAllocatesNothingForEachEntry(MapKind kind) throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    Map<Integer, Integer> map = kind.numbers(20_000);
    AtomicInteger visits = new AtomicInteger();

    long bytes =
        Footprint.bytesAllocatedBy(
            () -> Stm.snapshot(() -> map.forEach((key, value) -> visits.incrementAndGet())));

    assertThat(visits).hasValue(2 * 20_000);
    assertThat(bytes).isLessThan(20_000);
  }

  @ParameterizedTest
  @EnumSource
  void removedValuesAreFreedWhenItEnds(MapKind kind) throws Exception {
    Trait.SAVES_OLD_VALUES.assume();
    Map<Integer, Object> map = kind.empty();
    TxDeque<Object> deque = new TxDeque<>();
    IntStream.range(0, SIZE).forEach(i -> map.put(i, new Object()));
    deque.addAll(map.values());
    List<WeakReference<Object>> values = map.values().stream().map(WeakReference::new).toList();

    Stm.snapshot(
        () ->
            Worker.run(
                    () -> {
                      for (int i = 0; i < SIZE; i++) {
                        map.remove(i);
                        deque.remove();
                      }
                    })
                .join());

    Footprint.awaitCollected(values);
    assertThat(map.size() + deque.size()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void singlePutsAndRemovesKeepSizeAndContentsExactOnBothSides(MapKind kind) {
    Trait.SAVES_OLD_VALUES.assume();
    Map<Long, Integer> map = kind.empty();
    IntStream.range(0, SIZE).forEach(i -> map.put(key(i), i));
    Map<Long, Integer> model = new HashMap<>(map);
    Random random = new Random(1);
    Runnable change =
        () -> {
          for (int i = 0; i < 20; i++) {
            Long key = key(random.nextInt(SIZE + SIZE / 2));
            if (random.nextBoolean()) {
              assertThat(map.put(key, i)).isEqualTo(model.put(key, i));
            } else {
              assertThat(map.remove(key)).isEqualTo(model.remove(key));
            }
            assertThat(map.size()).isEqualTo(model.size());
          }
        };

    for (int round = 0; round < 5; round++) {
      Map<Long, Integer> before = new HashMap<>(model);
      Stm.snapshot(
          () -> {
            Stm.outside(change::run);
            assertReadsAs(before, map);
          });
      assertReadsAs(model, map);
    }
  }

  private static void replaceAllInsideSnapshots(
      int depth, TxDeque<Integer> deque, TxTreeMap<Integer, Integer> tree) {
    List<Integer> before = deque.snapshot();
    Runnable replaceAll =
        () -> {
          for (int i = 0; i < SIZE; i++) {
            deque.add(deque.remove() + SIZE);
            tree.put(tree.pollFirstEntry().getKey() + SIZE, i);
          }
          if (depth > 1) {
            replaceAllInsideSnapshots(depth - 1, deque, tree);
          }
        };
    Stm.snapshot(
        () -> {
          Stm.outside(replaceAll::run);
          assertThat(deque).containsExactlyElementsOf(before);
          assertThat(tree.keySet()).containsExactlyElementsOf(before);
        });
  }

  private static void assertReadsAs(Map<Long, Integer> expected, Map<Long, Integer> map) {
    Map<Long, Integer> visited = new HashMap<>();
    map.forEach((key, value) -> assertThat(visited.put(key, value)).isNull());
    assertThat(visited).isEqualTo(expected);
    assertThat(new HashMap<>(map)).isEqualTo(expected);
    assertThat(map.size()).isEqualTo(expected.size());
    assertThat(map.isEmpty()).isEqualTo(expected.isEmpty());
    assertThat(map.containsValue(-1)).isFalse();
    for (int i = 0; i < 2 * SIZE; i++) {
      assertThat(map.get(key(i))).isEqualTo(expected.get(key(i)));
    }
  }

  private static void assertEachIsRefused(Task... changes) {
    for (Task change : changes) {
      assertThatIllegalStateException()
          .isThrownBy(() -> Stm.snapshot(change::run))
          .withMessageContaining("snapshot");
    }
  }

  /** The even keys all have one hash code. */
  private static Long key(int number) {
    return number % 2 == 0 ? (long) number << 32 | number : number;
  }
}
