package io.txsync.collections;

import static io.txsync.collections.Fixtures.inParallel;
import static io.txsync.collections.Fixtures.whileRepeating;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Load;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Growth of the table under real threads. */
class TxHashMapConcurrencyTest {
  /** All are equal, and in the slot that moves first. A put compares after it has read the slot. */
  private record Key(Runnable onEquals) {
    @Override
    public boolean equals(Object other) {
      onEquals.run();
      return other instanceof Key;
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  void growthUnderLoadLosesNothing() {
    int size = Integer.getInteger("txsync.test.entries", Load.of(1_000_000));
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

  @Test
  @DefaultEngineOnly
  void putThatARebuildOvertakesIsKeptAtEveryStageOfGrowth() {
    Map<Object, Integer> bulk = new HashMap<>();
    IntStream.range(-1_000, 0).forEach(key -> bulk.put(key, key));
    for (int size = 1; size < 250; size++) {
      TxHashMap<Object, Integer> map = Fixtures.slowlyResizingMap();
      IntStream.range(0, size).forEach(key -> map.put(key, key));
      assertEquals(size, map.size());
      map.put(new Key(() -> {}), 0);
      AtomicBoolean first = new AtomicBoolean(true);

      map.put(
          new Key(
              () -> {
                if (first.getAndSet(false)) {
                  Fixtures.start(() -> map.putAll(bulk)).join();
                }
              }),
          1);

      assertEquals(1, map.get(new Key(() -> {})));
      assertEquals(size + bulk.size() + 1, map.size());
    }
  }

  /** One to one, and leaves no bit of the hash constant, so that resizes do split buckets. */
  private static int scatter(int id) {
    return id * 0x61C88647;
  }

  @Test
  void iteratorsNeitherMissNorRepeatKeysWhileTheMapGrows() {
    int lasting = 500;
    for (int round = 0; round < Load.of(10); round++) {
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
}
