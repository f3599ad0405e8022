package io.txsync.collections;

import static io.txsync.collections.Fixtures.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Resizes and buckets, under rollback and iteration. */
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
