package io.txsync.collections;

import static io.txsync.testing.Footprint.bytesReachableFrom;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.DefaultEngineOnly;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.openjdk.jol.vm.VM;

/** Memory, less that of the keys and values, against the JDK class that each one replaces. */
@DefaultEngineOnly
@Tag("slow")
class MapFootprintTest {
  private static final List<Integer> KEYS = IntStream.range(0, 100_000).boxed().toList();

  @ParameterizedTest
  @EnumSource
  void mapTakesAtMostHalfAgainTheMemoryOfTheJdks(MapKind kind) {
    Map<Integer, Integer> map = kind.empty();
    Map<Integer, Integer> jdk =
        kind == MapKind.HASH ? new ConcurrentHashMap<>() : new ConcurrentSkipListMap<>();
    for (Integer key : KEYS) {
      map.put(key, key);
      jdk.put(key, key);
    }
    assertThat(bytesPerEntry(map)).isLessThanOrEqualTo(1.5 * bytesPerEntry(jdk));
  }

  @ParameterizedTest
  @EnumSource
  void setTakesAtMostHalfAgainTheMemoryOfTheJdks(MapKind kind) {
    Set<Integer> set = kind.setOf(List.of());
    Set<Integer> jdk =
        kind == MapKind.HASH ? ConcurrentHashMap.newKeySet() : new ConcurrentSkipListSet<>();
    for (Integer key : KEYS) {
      set.add(key);
      jdk.add(key);
    }
    assertThat(bytesPerEntry(set)).isLessThanOrEqualTo(1.5 * bytesPerEntry(jdk));
  }

  @Test
  void smallHashMapTakesAtMostHalfAgainTheMemoryOfConcurrentHashMap() {
    for (int size : new int[] {100, 3_080, 5_000}) { // 3,080 is in the middle of a resize
      Map<Integer, Integer> map = Fixtures.numbers(size);
      Map<Integer, Integer> jdk = new ConcurrentHashMap<>();
      map.forEach(jdk::put);
      long contents = bytesReachableFrom(map.keySet().toArray());
      contents += bytesReachableFrom(map.values().toArray());
      assertThat(bytesReachableFrom(map) - contents)
          .isLessThan((bytesReachableFrom(jdk) - contents) * 3 / 2);
    }
  }

  @Test
  void emptyCollectionTakesUnder512Bytes() {
    assertThat(
            List.<Supplier<Object>>of(
                TxHashMap::new, TxHashSet::new, TxTreeMap::new, TxTreeSet::new, TxDeque::new))
        .allSatisfy(
            empty -> {
              // The difference leaves out what all instances share.
              long one = bytesReachableFrom(empty.get());
              long two = bytesReachableFrom(empty.get(), empty.get());
              assertThat(two - one).as("%s", empty.get().getClass()).isLessThan(512);
            });
  }

  private static double bytesPerEntry(Object collection) {
    long total = bytesReachableFrom(collection);
    return (double) total / KEYS.size() - VM.current().sizeOf(KEYS.get(0));
  }
}
