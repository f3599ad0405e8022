package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.txsync.stm.Stm;
import io.txsync.testing.Trait;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which commits make a transaction on a map run again, or wake it. */
class MapConflictTest {
  @ParameterizedTest
  @EnumSource
  void writersOfDifferentKeysDoNotConflictOverTheSize(MapKind kind) {
    Map<Integer, Integer> map = evenNumbers(kind);
    Trait.VALIDATES_BY_VALUE.assertCount(runsOf(() -> map.put(11, 0), () -> map.put(1_001, 0)), 1);
    Trait.VALIDATES_BY_VALUE.assertCount(runsOf(() -> map.remove(11), () -> map.put(901, 0)), 1);
    Trait.VALIDATES_BY_VALUE.assertCount(runsOf(() -> map.remove(20), () -> map.remove(1_001)), 1);
    Trait.VALIDATES_BY_VALUE.assertCount(
        runsOf(() -> map.put(31, map.isEmpty() ? 0 : 1), () -> map.remove(901)), 1);
    assertEquals(600, map.size());
  }

  @ParameterizedTest
  @EnumSource
  void writersOfDifferentElementsOfASetDoNotConflict(MapKind kind) {
    Set<Integer> set = kind.setOf(evenNumbers(kind).keySet());
    Trait.VALIDATES_BY_VALUE.assertCount(runsOf(() -> set.add(11), () -> set.add(1_001)), 1);
    Trait.VALIDATES_BY_VALUE.assertCount(runsOf(() -> set.remove(11), () -> set.remove(1_001)), 1);
    assertEquals(600, set.size());
  }

  @ParameterizedTest
  @EnumSource
  void readerOfTheSizeConflictsWithAnInsertion(MapKind kind) {
    Map<Integer, Integer> map = evenNumbers(kind);
    assertEquals(2, runsOf(() -> map.put(10, map.size()), () -> map.put(1_001, 0)));
    assertEquals(601, map.get(10));
  }

  @Test
  void readerOfARangeConflictsOnlyWithAnInsertionInIt() {
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>(evenNumbers(MapKind.TREE));
    Runnable count = () -> map.put(0, map.subMap(100, 200).size());
    Trait.STARTS_UP_TO_DATE.assertCount(runsOf(count, () -> map.put(1_001, 0)), 1);
    map.put(0, 0); // or storing the same count again would be no write
    Trait.STARTS_UP_TO_DATE.assertCount(runsOf(count, () -> map.put(151, 0)), 2);
    assertEquals(51, map.get(0));
  }

  @ParameterizedTest
  @EnumSource
  void waiterWakesForItsKeyAndNotForDistantOnes(MapKind kind) throws Exception {
    Map<Integer, Integer> map = evenNumbers(kind);
    AtomicInteger runs = new AtomicInteger();
    CompletableFuture<Thread> thread = new CompletableFuture<>();
    CompletableFuture<Void> waiter =
        Fixtures.start(
            () ->
                Stm.atomic(
                    () -> {
                      thread.complete(Thread.currentThread());
                      runs.incrementAndGet();
                      if (map.remove(11) == null) {
                        Stm.retry();
                      }
                    }));
    for (int key = 1_001; key < 1_020; key += 2) {
      awaitParked(thread.join());
      map.put(key, 0);
      map.remove(key - 101);
      map.put(12, key);
      Thread.sleep(2); // lets a waiter that was wrongly woken run again
    }
    assertThat(runs).hasValue(1);
    map.put(11, 0);
    waiter.get(30, TimeUnit.SECONDS);
    assertThat(map).doesNotContainKey(11);
  }

  private static void awaitParked(Thread thread) throws InterruptedException {
    while (thread.getState() == Thread.State.RUNNABLE) {
      Thread.sleep(1);
    }
  }

  /** Of a size at which the hash table is far from growing. */
  private static Map<Integer, Integer> evenNumbers(MapKind kind) {
    Map<Integer, Integer> source = new HashMap<>();
    for (int i = 0; i < 600; i++) {
      source.put(2 * i, i);
    }
    return kind.copyOf(source);
  }

  /** Counts the runs of a transaction, when a rival commits just before its first one would. */
  private static int runsOf(Runnable body, Runnable rival) {
    AtomicInteger runs = new AtomicInteger();
    Stm.atomic(
        () -> {
          body.run();
          if (runs.incrementAndGet() == 1) {
            Fixtures.start(rival).join();
          }
        });
    return runs.get();
  }
}
