package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.runtime.Internals;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Eventually;
import io.txsync.testing.Footprint;
import io.txsync.testing.Worker;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** {@code putAll} and {@code replaceAll} of so many entries that they may rebuild the table. */
class TxHashMapBulkChangeTest {
  private static final int SIZE = 600;

  private final TxHashMap<Integer, Integer> map = new TxHashMap<>(all(SIZE, 0));

  @Test
  void readersSeeAllOfABulkChangeOrNone() {
    AtomicInteger generation = new AtomicInteger();
    Fixtures.whileRepeating(
        () -> {
          Map<Integer, Integer> batch = all(SIZE, generation.incrementAndGet());
          Stm.atomic(() -> map.putAll(batch));
          map.replaceAll((key, value) -> value + 1);
          generation.incrementAndGet();
        },
        () -> {
          while (generation.get() < 100) {
            int first = map.get(0);
            assertThat(map.get(SIZE - 1)).isGreaterThanOrEqualTo(first);
            assertThat(Set.copyOf(map.snapshot().values())).hasSize(1);
          }
        });
  }

  @Test
  void bulkChangesLoseNoWriteOfOthers() {
    AtomicInteger rounds = new AtomicInteger();
    int bulkChanges = 40;
    Fixtures.whileRepeating(
        () -> {
          int round = rounds.incrementAndGet();
          map.merge(0, 1, Integer::sum);
          Stm.atomic(() -> map.put(1, map.get(1) + 1));
          assertThat(map.put(-round, 0)).isNull();
          assertThat(map.remove(-round)).isNotNull();
        },
        () -> {
          Map<Integer, Integer> others = all(2 * SIZE, 0);
          others.keySet().removeIf(key -> key < SIZE);
          for (int i = 0; i < bulkChanges; i++) {
            map.replaceAll((key, value) -> value + 1);
            map.putAll(others);
          }
        });
    assertThat(map)
        .hasSize(2 * SIZE)
        .containsEntry(0, bulkChanges + rounds.get())
        .containsEntry(1, bulkChanges + rounds.get())
        .containsEntry(2, bulkChanges);
  }

  @Test
  void writeDuringReplaceAllNeitherWaitsNorIsLost() {
    AtomicInteger calls = new AtomicInteger();
    map.replaceAll(
        (key, value) -> {
          if (calls.incrementAndGet() == SIZE) {
            Fixtures.start(() -> map.putAll(Map.of(0, 10, -1, 20))).join();
          }
          return value + 1;
        });
    Map<Integer, Integer> expected = all(SIZE, 1);
    expected.putAll(Map.of(0, 11, -1, 21));
    assertThat(map).isEqualTo(expected);
  }

  @Test
  void failedBulkChangeChangesNothing() {
    Map<Integer, Integer> withNull = all(2 * SIZE, 1);
    withNull.put(2 * SIZE, null);
    assertThatThrownBy(() -> map.putAll(withNull)).isInstanceOf(NullPointerException.class);
    assertThatThrownBy(() -> map.replaceAll((key, value) -> key == SIZE - 1 ? null : 1))
        .isInstanceOf(NullPointerException.class);
    Fixtures.rollBack(() -> map.putAll(all(2 * SIZE, 1)));
    Fixtures.rollBack(() -> map.replaceAll((key, value) -> 1));
    assertThat(map).isEqualTo(all(SIZE, 0));
  }

  @Test
  void bulkChangesComposeWithTheTransactionsOtherWrites() {
    Stm.atomic(
        () -> {
          map.put(-1, 10);
          map.remove(0);
          map.replaceAll((key, value) -> value + 1);
          map.put(-2, 20);
          Fixtures.rollBack(() -> map.putAll(all(2 * SIZE, 7)));
          map.replaceAll((key, value) -> value + 1);
        });
    Map<Integer, Integer> expected = all(SIZE, 2);
    expected.remove(0);
    expected.putAll(Map.of(-1, 12, -2, 21));
    assertThat(map).isEqualTo(expected).hasSameSizeAs(expected);
  }

  @Test
  void functionOfReplaceAllMayWriteTheMapAndHasItsEffectsOnce() {
    TxInt calls = new TxInt(0);
    map.replaceAll(
        (key, value) -> {
          calls.add(1);
          if (key == 0) {
            map.remove(SIZE - 1);
          } else if (key == SIZE / 2) {
            map.remove(1);
          }
          return value + 1;
        });
    Map<Integer, Integer> expected = all(SIZE - 1, 1);
    expected.remove(1);
    assertThat(map).isEqualTo(expected).hasSameSizeAs(expected);
    assertThat(calls.get()).isBetween(SIZE - 2, SIZE);
  }

  @Test
  void retryAfterABulkChangeIsWokenByAnyEntryThatItRead() throws Exception {
    Worker<Void> sleeper =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      map.replaceAll((key, value) -> value + 1);
                      if (map.get(SIZE / 2) == 1) {
                        Stm.retry();
                      }
                    }));
    Eventually.until("it sleeps", () -> Internals.isAsleep(sleeper.thread()));
    assertThat(map).isEqualTo(all(SIZE, 0));
    map.put(SIZE / 2, 10);
    sleeper.join();
    assertThat(map).containsEntry(SIZE / 2, 11).containsEntry(0, 1);
  }

  @Test
  void bulkChangeWakesASleeperOnOneOfItsKeys() throws Exception {
    Worker<Void> sleeper =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      if (!map.containsKey(SIZE)) {
                        Stm.retry();
                      }
                    }));
    Eventually.until("it sleeps", () -> Internals.isAsleep(sleeper.thread()));
    map.putAll(all(2 * SIZE, 1));
    sleeper.join();
  }

  /** The JDK's {@code putAll} allocates just the result, whose size bounds both of ours. */
  @Test
  @DefaultEngineOnly
  void bulkChangesAllocateAtMostTwiceWhatTheJdksCallAndTheResultNeed() throws Exception {
    Map<Integer, Integer> source = all(50_000, 1);
    long result = Footprint.bytesAllocatedBy(() -> new ConcurrentHashMap<>().putAll(source));
    assertThat(Footprint.bytesAllocatedBy(() -> new TxHashMap<>().putAll(source)))
        .isLessThanOrEqualTo(2 * result);
    map.putAll(source);
    assertThat(Footprint.bytesAllocatedBy(() -> map.replaceAll((key, value) -> key)))
        .isLessThanOrEqualTo(2 * result);
  }

  private static Map<Integer, Integer> all(int size, int value) {
    Map<Integer, Integer> entries = new HashMap<>();
    IntStream.range(0, size).forEach(key -> entries.put(key, value));
    return entries;
  }
}
