package io.txsync.bench.workloads;

import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import java.util.Map;
import java.util.NavigableMap;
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

/** Single calls on a map of 128,000 keys, half of them present at the start. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class MapBenchmark {
  private static final int KEYS = 128_000;

  /** The keys that a scan spans, of which about 1,000 are present. */
  private static final int RANGE = 2_000;

  private static final int HOT_KEYS = 16;

  /** The maps. */
  public enum Kind {
    TX_HASH_MAP,
    CONCURRENT_HASH_MAP,
    NON_BLOCKING_HASH_MAP,
    SCALA_TMAP,
    TX_TREE_MAP,
    CONCURRENT_SKIP_LIST_MAP;

    <K, V> Map<K, V> create() {
      return switch (this) {
        case TX_HASH_MAP -> new TxHashMap<>();
        case CONCURRENT_HASH_MAP -> new ConcurrentHashMap<>();
        case NON_BLOCKING_HASH_MAP -> new NonBlockingHashMap<>();
        case SCALA_TMAP -> STM.newMap();
        case TX_TREE_MAP -> new TxTreeMap<>();
        case CONCURRENT_SKIP_LIST_MAP -> new ConcurrentSkipListMap<>();
      };
    }
  }

  @Param public Kind subject;

  private final Integer[] keys = IntStream.range(0, KEYS).boxed().toArray(Integer[]::new);
  private Map<Integer, Integer> map;

  @Setup
  public void setUp() {
    map = subject.create();
    new Random(1).ints(0, KEYS).distinct().limit(KEYS / 2).forEach(i -> map.put(keys[i], keys[i]));
    System.gc(); // or the set-up's garbage lies between the entries until the first collection
  }

  /** The map once it has loaded every key. */
  @State(Scope.Benchmark)
  public static class Loaded {
    @Setup
    public void load(MapBenchmark benchmark) {
      new Random(2).ints(0, KEYS).distinct().limit(KEYS).forEach(benchmark::lookUpOrLoad);
      System.gc();
    }
  }

  /** 90% get, 5% put and 5% remove. */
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

  /** Half put and half remove. */
  @Benchmark
  public @Nullable Integer allWrites() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    Integer key = keys[random.nextInt(KEYS)];
    return random.nextBoolean() ? map.put(key, keys[random.nextInt(KEYS)]) : map.remove(key);
  }

  /** Counts a hit on one of a few keys, which all threads share. */
  @Benchmark
  public @Nullable Integer mergeHot() {
    return map.merge(keys[ThreadLocalRandom.current().nextInt(HOT_KEYS)], 1, Integer::sum);
  }

  /** A cache that evicts nothing, so that every look-up hits. */
  @Benchmark
  public @Nullable Integer computeIfAbsentHit(Loaded loaded) {
    return lookUpOrLoad(ThreadLocalRandom.current().nextInt(KEYS));
  }

  /** Counts a hit on a key. */
  @Benchmark
  public @Nullable Integer merge() {
    return map.merge(keys[ThreadLocalRandom.current().nextInt(KEYS)], 1, Integer::sum);
  }

  /** A cache: one call in ten evicts a key, so that about one look-up in ten has to load. */
  @Benchmark
  public @Nullable Integer computeIfAbsent() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    Integer key = keys[random.nextInt(KEYS)];
    return random.nextInt(10) == 0 ? map.remove(key) : map.computeIfAbsent(key, absent -> absent);
  }

  /** 90% sums over a range of a sorted map, 5% put and 5% remove. */
  @Benchmark
  public long rangeScan() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    int from = random.nextInt(KEYS - RANGE);
    long sum = 0;
    switch (random.nextInt(20)) {
      case 0 -> map.put(keys[from], keys[from]);
      case 1 -> map.remove(keys[from]);
      default -> {
        for (int value :
            ((NavigableMap<Integer, Integer>) map)
                .subMap(keys[from], keys[from + RANGE])
                .values()) {
          sum += value;
        }
      }
    }
    return sum;
  }

  private @Nullable Integer lookUpOrLoad(int index) {
    return map.computeIfAbsent(keys[index], absent -> absent);
  }
}
