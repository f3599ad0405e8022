package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.stm.Stm;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Footprint;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scans of a tree, and the changes that are large enough to rebuild it. */
final class TreeBulkTest {
  private static final int SIZE = 2_000;

  private final NavigableMap<Integer, Integer> model = new TreeMap<>(MapKind.TREE.numbers(SIZE));
  private final TxTreeMap<Integer, Integer> map = new TxTreeMap<>(model);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bulkChangesAgreeWithTreeMapAndKeepTheTreeBalanced(boolean inTransaction) {
    Map<Integer, Integer> batch = new LinkedHashMap<>();
    new Random(1).ints(SIZE, -SIZE, 2 * SIZE).forEach(key -> batch.put(key, -key));
    List<Consumer<NavigableMap<Integer, Integer>>> changes =
        List.of(
            each -> each.putAll(batch),
            each -> each.replaceAll((key, value) -> key + 2 * value),
            each -> each.subMap(100, 1_500).replaceAll((key, value) -> value + 1),
            each -> each.descendingMap().subMap(1_400, 200).clear(),
            each -> each.subMap(10, 20).clear());
    for (Consumer<NavigableMap<Integer, Integer>> change : changes) {
      change.accept(model);
      if (inTransaction) {
        Stm.atomic(() -> change.accept(map));
      } else {
        change.accept(map);
      }
      TreeInvariants.check(map);
      assertThat(map.toString()).isEqualTo(model.toString());
      assertThat(map.subMap(5, 1_700).size()).isEqualTo(model.subMap(5, 1_700).size());
      assertThat(map.descendingMap().subMap(1_700, 5).toString())
          .isEqualTo(model.descendingMap().subMap(1_700, 5).toString());
    }
  }

  @Test
  void clearOfAnyRangeAgreesWithTreeMapAndAnIteratorGoesOnBeyondIt() {
    Random random = new Random(2);
    for (int round = 0; round < 300; round++) {
      int from = random.nextInt(SIZE) - 10;
      int to = from + random.nextInt(2 << random.nextInt(11));
      boolean fromInclusive = random.nextBoolean();
      boolean toInclusive = random.nextBoolean();
      Iterator<Integer> keys = map.tailMap(from).keySet().iterator();
      Integer seen = keys.hasNext() ? keys.next() : null;
      model.subMap(from, fromInclusive, to, toInclusive).clear();
      map.subMap(from, fromInclusive, to, toInclusive).clear();
      TreeInvariants.check(map);
      assertThat(map.toString()).isEqualTo(model.toString());
      assertThat(keys.hasNext() ? keys.next() : null)
          .isEqualTo(seen == null ? null : model.higherKey(seen));
      for (int key = from; key <= to; key += 1 + random.nextInt(2)) {
        model.put(key, round);
        map.put(key, round);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 100, 1_000})
  void clearOfARangeWaitsForAFunctionOnOneOfItsKeys(int length) throws Exception {
    assertWaitsForAFunctionOnSeven(() -> map.subMap(6, 6 + length).clear());
    assertThat(map).doesNotContainKey(7).hasSize(SIZE - length);
  }

  @Test
  @DefaultEngineOnly
  void clearOfALongRangeAllocatesLessThanASkipListsMarkers() throws Exception {
    TxTreeMap<Integer, Integer> large = new TxTreeMap<>(MapKind.TREE.numbers(100_000));
    int[] from = {0};
    assertThat(Footprint.bytesAllocatedBy(() -> large.subMap(from[0], from[0] += 5_000).clear()))
        .isLessThan(24L * 5_000);
  }

  @ParameterizedTest
  @EnumSource
  @DefaultEngineOnly
  void largeAddAllTellsWhetherItAddedAndKeepsNoLog(MapKind kind) throws Exception {
    List<Integer> elements = new ArrayList<>(MapKind.TREE.numbers(20_000).keySet());
    Set<Integer> set = kind.setOf(Set.of(1));
    assertThat(set.addAll(kind.setOf(model.keySet()))).isTrue();
    assertThat(set.addAll(elements)).isTrue();
    assertThat(Footprint.bytesAllocatedBy(() -> kind.setOf(Set.of(1)).addAll(elements)))
        .isLessThan(100L * elements.size());
    assertThat(set.addAll(elements)).isFalse();
    assertThat(set.size()).isEqualTo(elements.size());
    assertThat(set.containsAll(elements)).isTrue();
  }

  @Test
  void bulkChangeThatThrowsChangesNothing() {
    Map<Integer, Integer> batch = MapKind.TREE.numbers(2 * SIZE);
    assertThatIllegalArgumentException().isThrownBy(() -> map.headMap(SIZE + 9).putAll(batch));
    assertThatNullPointerException()
        .isThrownBy(() -> map.replaceAll((key, value) -> key < SIZE - 1 ? -1 : null));
    assertThat(map).isEqualTo(model);
  }

  @Test
  void replaceAllKeepsWhatItsFunctionWritesToTheMap() {
    map.replaceAll(
        (key, value) -> {
          if (key == SIZE / 2) {
            map.remove(0);
          }
          return -1;
        });
    assertThat(map.values()).hasSize(SIZE - 1).containsOnly(-1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100})
  void replaceAllSetsTheKeyThatItsFunctionHasRemovedAndPutBack(int removed) {
    map.headMap(200)
        .replaceAll(
            (key, value) -> {
              if (key == 50) {
                map.subMap(key, key + removed).clear();
                map.put(key, 0);
              }
              return -1;
            });
    TreeInvariants.check(map);
    assertThat(map.headMap(200).values()).hasSize(201 - removed).containsOnly(-1);
  }

  @Test
  @DefaultEngineOnly
  void putAllInPlaceDoesNotLogItsSearches() throws Exception {
    TxTreeMap<Integer, Integer> large = new TxTreeMap<>(MapKind.TREE.numbers(100_000));
    Map<Integer, Integer> batch = new TreeMap<>();
    new Random(3).ints(2_000, -1_000, 101_000).forEach(key -> batch.put(key, -1));
    assertThat(Footprint.bytesAllocatedBy(() -> Stm.atomic(() -> large.putAll(batch))))
        .isLessThan(400L * batch.size());
    TreeInvariants.check(large);
    assertThat(large.entrySet().containsAll(batch.entrySet())).isTrue();
  }

  @Test
  void iteratorSkipsADroppedRangeAfterAnotherHasBeenRolledBack() {
    Integer next =
        Stm.atomic(
            () -> {
              Iterator<Integer> keys = map.keySet().iterator();
              keys.next();
              Fixtures.rollBack(
                  () -> {
                    map.subMap(100, 150).clear();
                    keys.next();
                  });
              map.headMap(50).clear();
              return keys.next();
            });
    assertThat(next).isEqualTo(50);
  }

  @Test
  void iteratorGoesOnInTheRebuiltTree() {
    Iterator<Integer> values = map.values().iterator();
    values.next();
    values.next();
    Stm.atomic(() -> map.replaceAll((key, value) -> -1));
    values.remove();
    assertThat(values).toIterable().hasSize(SIZE - 2).containsOnly(-1);
    assertThat(map).hasSize(SIZE - 1).doesNotContainKey(1);
  }

  @Test
  void rebuildingAndASinglePutBothWaitForAFunctionOnTheirKey() throws Exception {
    for (Runnable write : List.<Runnable>of(() -> map.putAll(model), () -> map.put(7, 7))) {
      assertWaitsForAFunctionOnSeven(write);
      assertThat(map).containsEntry(7, 7);
    }
  }

  @Test
  void forEachSeesOneInstantWhileAnotherThreadWrites() {
    List<Integer> seen = new ArrayList<>();
    map.forEach(
        (key, value) -> {
          if (seen.isEmpty()) {
            CompletableFuture.runAsync(() -> map.subMap(1, 100).clear()).join();
          }
          seen.add(key);
        });
    assertThat(seen).isEqualTo(new ArrayList<>(model.keySet()));
  }

  @Test
  @DefaultEngineOnly
  void scansAllocateNothingForEachEntry() throws Exception {
    TxTreeMap<Integer, Integer> large = new TxTreeMap<>(MapKind.TREE.numbers(20_000));
    long bytes =
        Footprint.bytesAllocatedBy(
            () -> {
              large.descendingMap().forEach((key, value) -> {});
              large.values().iterator().forEachRemaining(value -> {});
              assertThat(large.containsValue(-1)).isFalse();
              assertThat(large.tailMap(1).size()).isEqualTo(19_999);
            });
    assertThat(bytes).isLessThan(20_000);
  }

  @Test
  @DefaultEngineOnly
  void bulkChangesInATransactionAllocateLittleMoreThanTheNodes() throws Exception {
    Map<Integer, Integer> source = new TreeMap<>(MapKind.TREE.numbers(20_000));
    assertThat(Footprint.bytesAllocatedBy(() -> Stm.atomic(() -> new TxTreeMap<>().putAll(source))))
        .isLessThan(100L * source.size());
    TxTreeMap<Integer, Integer> large = new TxTreeMap<>(source);
    assertThat(
            Footprint.bytesAllocatedBy(
                () -> Stm.atomic(() -> large.replaceAll((key, value) -> key))))
        .isLessThan(64L * source.size());
  }

  @Test
  void functionReadsTheTreeWithItsOwnWrites() {
    new TxHashMap<Integer, Integer>()
        .computeIfAbsent(
            0,
            key -> {
              map.remove(0);
              assertThat(map.get(0)).isNull();
              assertThat(map.firstKey()).isEqualTo(1);
              assertThat(Stm.outside(() -> map.firstKey())).isZero();
              return key;
            });
    assertThat(map.firstKey()).isEqualTo(1);
  }

  private void assertWaitsForAFunctionOnSeven(Runnable write) throws Exception {
    map.put(7, -7);
    CountDownLatch started = new CountDownLatch(1);
    Semaphore finish = new Semaphore(0);
    BackgroundCall<Integer> function =
        new BackgroundCall<>(
            () ->
                map.compute(
                    7,
                    (key, old) -> {
                      started.countDown();
                      finish.acquireUninterruptibly();
                      return old - 1;
                    }));
    started.await();
    BackgroundCall<Boolean> writer =
        BackgroundCall.blocked(
            () -> {
              write.run();
              return true;
            });
    finish.release(2);
    assertThat(function.result()).isEqualTo(-8);
    assertThat(writer.result()).isTrue();
  }
}
