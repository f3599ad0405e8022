package io.txsync.collections;

import static io.txsync.collections.Fixtures.inParallel;
import static io.txsync.collections.Fixtures.numbers;
import static io.txsync.collections.Fixtures.whileRepeating;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.txsync.stm.Stm;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Invariants under real threads. */
class TxHashMapConcurrencyTest {
  @Test
  void growthUnderLoadLosesNothing() {
    int size = Integer.getInteger("txsync.test.entries", 1_000_000);
    int writers = 4;
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    AtomicInteger published = new AtomicInteger();
    map.put(0, 0);
    Random random = new Random(1);
    whileRepeating(
        () -> {
          int id = random.nextInt(published.get() / writers + 1) * writers;
          assertEquals(id, map.get(scatter(id)));
        },
        () ->
            inParallel(
                writers,
                writer -> {
                  for (int id = writer; id < size; id += writers) {
                    map.put(scatter(id), id);
                    if (writer == 0) {
                      published.set(id);
                    }
                  }
                }));
    assertEquals(size, map.size());
    assertThat(map.store.table().length()).isGreaterThan(size / 2);
    for (int id = 0; id < size; id++) {
      assertEquals(id, map.get(scatter(id)));
    }
  }

  /** One to one, and leaves no bit of the hash constant, so that resizes do split buckets. */
  private static int scatter(int id) {
    return id * 0x61C88647;
  }

  @Test
  void iteratorsNeitherMissNorRepeatKeysWhileTheMapGrows() {
    int lasting = 500;
    for (int round = 0; round < 10; round++) {
      TxHashMap<Integer, Integer> map = Fixtures.slowlyResizingMap();
      for (int id = 0; id < lasting; id++) {
        map.put(scatter(id), id);
      }
      whileRepeating(
          () -> {
            BitSet seen = new BitSet();
            for (int id : map.values()) {
              assertEquals(false, seen.get(id));
              seen.set(id);
            }
            assertThat(seen.nextClearBit(0)).isGreaterThanOrEqualTo(lasting);
          },
          () -> {
            for (int id = lasting; id < 10_000; id++) {
              map.put(scatter(id), id);
            }
          });
    }
  }

  @Test
  void auditsOfTwoMapsBalanceDuringTransfers() {
    int accounts = 200;
    TxHashMap<Integer, Integer> left = numbers(accounts);
    TxHashMap<Integer, Integer> right = new TxHashMap<>();
    int total = sum(left);
    whileRepeating(
        () -> assertEquals(total, Stm.atomic(() -> sum(left) + sum(right))),
        () ->
            inParallel(
                3,
                seed -> {
                  Random random = new Random(seed);
                  for (int i = 0; i < 30_000; i++) {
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

  @Test
  void bulkReadsSeeBulkWritesWholeOrNotAtAll() {
    Map<Integer, Integer> all = Map.copyOf(numbers(100));
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    whileRepeating(
        () -> {
          map.putAll(all);
          map.replaceAll((key, value) -> -1);
          map.keySet().removeAll(all.keySet());
          map.putAll(all);
          map.values().removeIf(value -> true);
        },
        () -> {
          for (int i = 0; i < 2_000; i++) {
            assertThat(map.size()).isIn(0, 100);
            assertThat(Set.of(map.keySet().toArray()).size()).isIn(0, 100);
            assertThat(Arrays.stream(map.values().toArray()).distinct().count()).isIn(0L, 1L, 100L);
          }
        });
  }

  @Test
  void scansOfALargeMapFinishUnderConstantWrites() {
    int size = 50_000;
    TxHashMap<Integer, Integer> map = numbers(size);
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
          for (int i = 0; i < 5; i++) {
            assertEquals(size, map.keySet().toArray().length);
          }
        });
  }

  @Test
  void concurrentMergesLoseNoUpdate() {
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    inParallel(
        4,
        unused -> {
          for (int i = 0; i < 100_000; i++) {
            map.merge(i % 4, 1, Integer::sum);
          }
        });
    assertThat(map.values()).containsExactly(100_000, 100_000, 100_000, 100_000);
  }

  @Test
  void lookUpNeverSeesWhatATransactionWroteBeforeItCleared() {
    TxHashMap<Integer, String> map = new TxHashMap<>(Map.of(1, "committed"));
    whileRepeating(
        () -> assertEquals("committed", map.get(1)),
        () -> {
          for (int i = 0; i < 500_000; i++) {
            Stm.atomic(
                () -> {
                  map.put(1, "passing");
                  map.clear();
                  map.put(1, "committed");
                });
          }
        });
  }
}
