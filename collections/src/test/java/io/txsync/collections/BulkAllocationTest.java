package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Footprint;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Outside a transaction, a bulk change allocates at most twice what the JDK's does. */
@DefaultEngineOnly
final class BulkAllocationTest {
  private static final int SIZE = 10_000;
  private static final Integer[] KEYS =
      new Random(1).ints().distinct().limit(2 * SIZE).boxed().toArray(Integer[]::new);

  /** A skip list's node and, on average, half an index node. Its own figure is random. */
  private static final int SKIP_LIST_ENTRY_BYTES = 24 + 12;

  /** The entry that a skip list's iterator makes, unless the JIT has removed it. */
  private static final int ITERATOR_ENTRY_BYTES = 24;

  /** From 32 cores on, a table has more stripes, and a batch has 12 bytes for each. */
  private static final int BYTES_FOR_MORE_STRIPES =
      12 * Math.max(Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors()) - 64, 0);

  private static final Map<Integer, Integer> PRESENT = entries(0, SIZE);

  @ParameterizedTest
  @ValueSource(ints = {100, 1_000, 2_000, 5_000}) // the last makes the table grow
  void putAllOfAHashMap(int count) throws Exception {
    long jdk = bytesOfPutAll(count, () -> filled(new ConcurrentHashMap<>()));
    assertThat(bytesOfPutAll(count, () -> filled(new TxHashMap<>())))
        .isLessThanOrEqualTo(2 * jdk + BYTES_FOR_MORE_STRIPES);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1_000, 5_000})
  void putAllOfATree(int count) throws Exception {
    assertThat(bytesOfPutAll(count, () -> new TxTreeMap<>(PRESENT)))
        .isLessThanOrEqualTo(2L * SKIP_LIST_ENTRY_BYTES * count);
  }

  @ParameterizedTest
  @CsvSource({"HASH, HASH", "HASH, TREE", "TREE, HASH", "TREE, TREE"})
  void putAllFromATransactionalMap(MapKind kind, MapKind sourceKind) throws Exception {
    int count = 1_000;
    Map<Integer, Integer> batch = sourceKind.copyOf(entries(SIZE, SIZE + count));
    long jdk =
        kind == MapKind.HASH
            ? bytesOfPutAll(count, () -> filled(new ConcurrentHashMap<>()))
            : (long) SKIP_LIST_ENTRY_BYTES * count;
    assertThat(bytesOfPutAll(batch, () -> kind.copyOf(PRESENT)))
        .isLessThanOrEqualTo(2 * jdk + BYTES_FOR_MORE_STRIPES);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1_000, 5_000})
  void replaceAllOfASubMap(int count) throws Exception {
    TxTreeMap<Integer, Integer> map = new TxTreeMap<>(PRESENT);
    Integer[] keys = map.keySet().toArray(Integer[]::new);
    NavigableMap<Integer, Integer> range = map.subMap(keys[50], keys[50 + count]);
    assertThat(Footprint.bytesAllocatedBy(() -> range.replaceAll((key, value) -> key)))
        .isLessThanOrEqualTo(2L * ITERATOR_ENTRY_BYTES * count);
  }

  private static long bytesOfPutAll(int count, Supplier<Map<Integer, Integer>> maps)
      throws Exception {
    return bytesOfPutAll(entries(SIZE, SIZE + count), maps);
  }

  private static long bytesOfPutAll(
      Map<Integer, Integer> batch, Supplier<Map<Integer, Integer>> maps) throws Exception {
    Iterator<Map<Integer, Integer>> targets = List.of(maps.get(), maps.get()).iterator();
    return Footprint.bytesAllocatedBy(() -> targets.next().putAll(batch));
  }

  /** One entry at a time, so that both kinds of table get the same length. */
  private static Map<Integer, Integer> filled(Map<Integer, Integer> map) {
    PRESENT.forEach(map::put);
    return map;
  }

  private static Map<Integer, Integer> entries(int from, int to) {
    Map<Integer, Integer> entries = new HashMap<>();
    Arrays.stream(KEYS, from, to).forEach(key -> entries.put(key, key));
    return entries;
  }
}
