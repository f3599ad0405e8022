package io.txsync.bench.workloads;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jctools.maps.NonBlockingHashMap;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import scala.concurrent.stm.japi.STM;

/** Single calls on a map of 128,000 keys, half of them present: 90% get, 5% put and 5% remove. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class MapBenchmark {
  private static final int KEYS = 128_000;

  /** The maps. */
  public enum Kind {
    TX_HASH_MAP,
    CONCURRENT_HASH_MAP,
    NON_BLOCKING_HASH_MAP,
    SCALA_TMAP,
    TX_TREE_MAP,
    CONCURRENT_SKIP_LIST_MAP
  }

  @Param public Kind subject;

  private final Integer[] keys = IntStream.range(0, KEYS).boxed().toArray(Integer[]::new);
  private Map<Integer, Integer> map;

  @Setup
  public void setUp() {
    map =
        switch (subject) {
          case TX_HASH_MAP -> new TxHashMap<>();
          case CONCURRENT_HASH_MAP -> new ConcurrentHashMap<>();
          case NON_BLOCKING_HASH_MAP -> new NonBlockingHashMap<>();
          case SCALA_TMAP -> STM.newMap();
          case TX_TREE_MAP -> new TxTreeMap<>();
          case CONCURRENT_SKIP_LIST_MAP -> new ConcurrentSkipListMap<>();
        };
    new Random(1).ints(0, KEYS).distinct().limit(KEYS / 2).forEach(i -> map.put(keys[i], keys[i]));
  }

  @Benchmark
  public @Nullable Integer mostlyReads() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    Integer key = keys[random.nextInt(KEYS)];
    return switch (random.nextInt(20)) {
      case 0 -> map.put(key, keys[random.nextInt(KEYS)]);
      case 1 -> map.remove(key);
      default -> map.get(key);
    };
  }
}
