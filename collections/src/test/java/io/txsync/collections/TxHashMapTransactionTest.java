package io.txsync.collections;

import static io.txsync.collections.Fixtures.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import com.google.common.collect.ForwardingCollection;
import com.google.common.collect.ForwardingMap;
import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Composition, rollback and callbacks, in interleavings that the tests force. */
class TxHashMapTransactionTest {
  @Test
  void rollbackUndoesResizesAndLeavesTheMapAbleToGrow() {
    TxHashMap<Integer, Integer> map = numbers(10);
    Table<Integer, Integer> table = map.store.table();
    Fixtures.rollBack(
        () -> {
          map.putAll(numbers(1_000));
          assertThat(map.store.table().length()).isGreaterThan(1_000);
        });
    assertThat(map.store.table()).isSameAs(table);
    assertThat(map).isEqualTo(numbers(10));
    map.putAll(numbers(100));
    assertThat(map).isEqualTo(numbers(100));
  }

  @Test
  void scoutSeesItsOwnWritesAndChangesNothing() {
    TxHashMap<Integer, Integer> map = numbers(10);
    List<Integer> sizes = new ArrayList<>();
    Scouting.run(
        () -> {
          for (int i = 0; i < 100; i++) {
            map.put(i, -1);
          }
          sizes.add(map.size());
          map.clear();
          return sizes.add(map.size());
        });
    assertThat(sizes).containsExactly(100, 0);
    assertThat(map).isEqualTo(numbers(10));
  }

  @Test
  void bulkCallThatThrowsChangesNothing() {
    TxHashMap<Integer, Integer> map = numbers(10);
    Map<Integer, Integer> source = new LinkedHashMap<>(Map.of(20, 20));
    source.put(21, null);
    assertThatNullPointerException().isThrownBy(() -> map.putAll(source));
    assertThatNullPointerException()
        .isThrownBy(() -> map.replaceAll((key, value) -> key == 5 ? null : -1));
    assertThat(map).isEqualTo(numbers(10));
  }

  @Test
  void computeMayRecurseThroughResizes() {
    TxHashMap<Integer, Long> memo = new TxHashMap<>(0);
    assertThat(fibonacci(memo, 80)).isEqualTo(23_416_728_348_467_685L);
    assertThat(memo).hasSize(81);
  }

  private static long fibonacci(Map<Integer, Long> memo, int n) {
    return memo.computeIfAbsent(
        n, k -> k < 2 ? k : fibonacci(memo, k - 1) + fibonacci(memo, k - 2));
  }

  @Test
  void resultOfComputeOverridesTheFunctionsOwnWrite() {
    TxHashMap<Integer, Integer> map = new TxHashMap<>();
    assertThat(map.compute(1, (key, value) -> map.put(key, 5))).isNull();
    assertThat(map).isEmpty();
  }

  @Test
  void repeatedFunctionAffectsAnotherMapOnce() {
    TxHashMap<String, Integer> map = new TxHashMap<>();
    TxHashMap<String, Integer> loads = new TxHashMap<>();
    Runnable conflict = Fixtures.oneConflict();
    AtomicInteger runs = new AtomicInteger();
    map.computeIfAbsent(
        "key",
        key -> {
          runs.incrementAndGet();
          loads.merge(key, 1, Integer::sum);
          conflict.run();
          return 7;
        });
    assertThat(runs).hasValue(2);
    assertThat(loads).containsExactly(Map.entry("key", 1));
    assertThat(map).containsExactly(Map.entry("key", 7));
  }

  @Test
  void forEachRunsOnceForEachEntryOfASnapshotOutsideAnyTransaction() {
    TxHashMap<Integer, Integer> map = numbers(3);
    List<Integer> seen = new ArrayList<>();
    map.forEach(
        (key, value) -> {
          assertThat(Stm.inTransaction()).isFalse();
          map.clear();
          seen.add(key);
        });
    assertThat(seen).containsExactlyInAnyOrder(0, 1, 2);
  }

  @Test
  void retryDoesNotReadTheCallersCollectionAgain() {
    class Key {
      Runnable onHash = () -> {};

      @Override
      public int hashCode() {
        onHash.run();
        return 0;
      }

      @Override
      public boolean equals(Object other) {
        return this == other;
      }
    }
    Key key = new Key();
    AtomicInteger reads = new AtomicInteger();
    TxHashMap<Key, Integer> map = new TxHashMap<>();

    key.onHash = Fixtures.oneConflict();
    map.putAll(
        new ForwardingMap<Key, Integer>() {
          @Override
          protected Map<Key, Integer> delegate() {
            if (Stm.inTransaction()) {
              reads.incrementAndGet();
            }
            return Collections.singletonMap(key, 1);
          }
        });
    assertThat(map).hasSize(1);

    key.onHash = Fixtures.oneConflict();
    map.keySet()
        .removeAll(
            new ForwardingCollection<Key>() {
              final List<Key> remaining = new ArrayList<>(List.of(key));

              @Override
              protected Collection<Key> delegate() {
                List<Key> drained = List.copyOf(remaining);
                remaining.clear();
                return drained;
              }
            });
    assertThat(map).isEmpty();
    assertThat(reads).hasValue(0);
  }

  @Test
  void iteratorInATransactionSeesChangesAheadOfIt() {
    TxHashMap<Integer, Integer> map = new TxHashMap<>(Map.of(0, 0, 64, 0, 128, 0)); // one bucket
    List<Integer> values =
        Stm.atomic(
            () -> {
              Iterator<Map.Entry<Integer, Integer>> iterator = map.entrySet().iterator();
              int ahead = iterator.next().getKey() == 64 ? 128 : 64; // Map.of has no fixed order
              map.clear();
              map.put(ahead, 1);
              List<Integer> rest = new ArrayList<>();
              iterator.forEachRemaining(entry -> rest.add(entry.getValue()));
              return rest;
            });
    assertThat(values).containsExactly(1);
  }

  @Test
  void iteratorYieldsEachLastingKeyOnceAcrossResizes() {
    TxHashMap<Integer, Integer> map = Fixtures.slowlyResizingMap();
    for (int i = 0; i < 50; i++) {
      map.put(i * 37, 0);
    }
    Set<Integer> lasting = Set.copyOf(map.keySet());
    List<Integer> seen = new ArrayList<>();
    int fresh = -1;
    for (Integer key : map.keySet()) {
      seen.add(key);
      for (int i = 0; i < 20 && fresh > -3_000; i++) {
        map.put(fresh--, 0);
      }
    }
    assertThat(seen).doesNotHaveDuplicates().containsAll(lasting);
  }

  @Test
  void copyMadeInARolledBackTransactionKeepsItsEntries() {
    List<Map<Integer, Integer>> escaped = new ArrayList<>();
    Fixtures.rollBack(() -> escaped.add(new TxHashMap<>(Map.of(1, 2))));
    assertThat(escaped).containsExactly(Map.of(1, 2));
  }

  @Test
  @SuppressWarnings("IdentityHashMapUsage") // the mismatch is the point
  void equalKeysOfAnIdentityMapCountOnce() {
    Map<List<Integer>, Integer> twins = new IdentityHashMap<>();
    twins.put(new ArrayList<>(), 1);
    twins.put(new ArrayList<>(), 1);
    assertThat(new TxHashMap<>(twins)).hasSize(1);
    assertThat(new TxHashMap<>(Map.of(List.of(), 1, List.of(1), 1)).equals(twins)).isFalse();
  }

  @Test
  void constructorsRejectBadSizes() {
    assertThatIllegalArgumentException().isThrownBy(() -> new TxHashMap<>(-1));
    assertThatIllegalArgumentException().isThrownBy(() -> new TxHashMap<>(1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> new TxHashMap<>(1, Float.NaN));
    assertThatIllegalArgumentException().isThrownBy(() -> new TxHashMap<>(1, 1, 0));
  }

  @Test
  void wildCapacityDoesNotExhaustTheHeap() {
    assertThat(new TxHashMap<>(Integer.MAX_VALUE, Float.MIN_VALUE).isEmpty()).isTrue();
  }
}
