package io.txsync.collections;

import static io.txsync.collections.Fixtures.inParallel;
import static io.txsync.collections.Fixtures.whileRepeating;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.stm.Stm;
import io.txsync.testing.Load;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Invariants of both maps under real threads. */
@Tag("slow")
class MapConcurrencyTest {
  @ParameterizedTest
  @EnumSource
  void auditsOfTwoMapsBalanceDuringTransfers(MapKind kind) {
    int accounts = 200;
    Map<Integer, Integer> left = kind.numbers(accounts);
    Map<Integer, Integer> right = kind.other().empty();
    int total = sum(left);
    whileRepeating(
        () -> assertEquals(total, Stm.atomic(() -> sum(left) + sum(right))),
        () ->
            inParallel(
                3,
                seed -> {
                  Random random = new Random(seed);
                  for (int i = 0; i < Load.of(15_000); i++) {
                    int from = random.nextInt(accounts);
                    int to = random.nextInt(accounts);
                    Map<Integer, Integer> source = i % 2 == 0 ? left : right;
                    Map<Integer, Integer> target = i % 2 == 0 ? right : left;
                    Stm.atomic(
                        () -> {
                          Integer amount = source.remove(from);
                          if (amount != null) {
                            target.merge(to, amount, Integer::sum);
                          }
                        });
                  }
                }));
    assertEquals(total, sum(left) + sum(right));
  }

  private static int sum(Map<?, Integer> map) {
    return map.values().stream().mapToInt(Integer::intValue).sum();
  }

  @ParameterizedTest
  @EnumSource
  void bulkReadsSeeBulkWritesWholeOrNotAtAll(MapKind kind) {
    Map<Integer, Integer> all = Map.copyOf(kind.numbers(100));
    Map<Integer, Integer> map = kind.empty();
    whileRepeating(
        () -> {
          map.putAll(all);
          map.replaceAll((key, value) -> -1);
          map.keySet().removeAll(all.keySet());
          map.putAll(all);
          map.values().removeIf(value -> true);
        },
        () -> {
          for (int i = 0; i < Load.of(2_000); i++) {
            assertThat(map.size()).isIn(0, 100);
            assertThat(Set.of(map.keySet().toArray()).size()).isIn(0, 100);
            assertThat(Arrays.stream(map.values().toArray()).distinct().count()).isIn(0L, 1L, 100L);
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void scansOfALargeMapFinishUnderConstantWrites(MapKind kind) {
    int size = Load.of(50_000);
    Map<Integer, Integer> map = kind.numbers(size);
    Random random = new Random(1);
    whileRepeating(
        () -> {
          int key = random.nextInt(2 * size);
          Stm.atomic(
              () -> {
                if (map.remove(key) != null) {
                  map.put((key + size) % (2 * size), key);
                }
              });
        },
        () -> {
          for (int i = 0; i < 3; i++) {
            assertEquals(size, map.keySet().toArray().length);
            assertEquals(size, kind.snapshot(map).size());
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void concurrentMergesLoseNoUpdate(MapKind kind) {
    int merges = Load.of(50_000);
    Map<Integer, Integer> map = kind.empty();
    inParallel(
        4,
        unused -> {
          for (int i = 0; i < merges; i++) {
            map.merge(i % 4, 1, Integer::sum);
          }
        });
    assertThat(map.values()).containsExactly(merges, merges, merges, merges);
  }

  @ParameterizedTest
  @EnumSource
  void lookUpNeverSeesWhatATransactionWroteBeforeItCleared(MapKind kind) {
    Map<Integer, String> map = kind.copyOf(Map.of(1, "committed"));
    whileRepeating(
        () -> assertEquals("committed", map.get(1)),
        () -> {
          for (int i = 0; i < Load.of(200_000); i++) {
            Stm.atomic(
                () -> {
                  map.put(1, "passing");
                  map.clear();
                  map.put(1, "committed");
                });
          }
        });
  }

  @Test
  void concurrentWritersAndPollersLeaveAValidTreeAndTakeEachKeyOnce() {
    int size = Load.of(40_000);
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>();
    Set<Integer> taken = ConcurrentHashMap.newKeySet();
    inParallel(
        4,
        writer -> {
          for (int key = writer; key < size; key += 4) {
            map.put(key, key);
            if (key % 3 == 0) {
              assertTrue(taken.add(map.pollFirstEntry().getKey()));
            }
          }
        });
    TreeInvariants.check(map);
    map.keySet().forEach(key -> assertTrue(taken.add(key)));
    assertEquals(size, taken.size());
  }
}
