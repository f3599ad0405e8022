package io.txsync.bench.workloads;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Maps;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntMaps;
import it.unimi.dsi.fastutil.ints.Int2IntRBTreeMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.apache.commons.collections4.MultiSet;
import org.apache.commons.collections4.MultiSetUtils;
import org.apache.commons.collections4.map.LRUMap;
import org.apache.commons.collections4.multiset.HashMultiSet;
import org.h2.mvstore.cache.CacheLongKeyLIRS;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Unmodified classes that keep data under one coarse lock, for the agent. Each is filled with all
 * of its keys. Four calls in five look a random one up, and the fifth stores it again.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class LibraryBenchmark {
  /** Odd, and no multiple of five: stepping by it scatters neighbouring keys over the heap. */
  private static final long FILL_STEP = 1_234_577;

  private record Store(IntPredicate lookUp, IntConsumer store) {}

  /** The classes. */
  public enum Kind {
    SYNCHRONIZED_MAP,
    GUAVA_CACHE,
    GUAVA_NAVIGABLE_MAP,
    COMMONS_LRU_MAP,
    COMMONS_MULTISET,
    FASTUTIL_TREE_MAP,
    H2_LIRS_CACHE
  }

  @Param public Kind subject;

  @Param("2000000")
  public int keys;

  private Store store;

  @Setup
  public void setUp() {
    store = create();
    for (int i = 0; i < keys; i++) {
      store.store.accept((int) (i * FILL_STEP % keys));
    }
  }

  @Benchmark
  public boolean request() {
    int key = ThreadLocalRandom.current().nextInt(keys);
    if (ThreadLocalRandom.current().nextInt(5) > 0) {
      return store.lookUp.test(key);
    }
    store.store.accept(key);
    return true;
  }

  private Store create() {
    return switch (subject) {
      case SYNCHRONIZED_MAP -> of(Collections.synchronizedMap(new HashMap<>()));
      case GUAVA_NAVIGABLE_MAP -> of(Maps.synchronizedNavigableMap(new TreeMap<>()));
      case COMMONS_LRU_MAP -> of(Collections.synchronizedMap(new LRUMap<>(keys)));
      case GUAVA_CACHE -> {
        Cache<Integer, Boolean> cache =
            CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(keys).build();
        yield new Store(key -> cache.getIfPresent(key) != null, key -> cache.put(key, true));
      }
      case COMMONS_MULTISET -> {
        MultiSet<Integer> bag = MultiSetUtils.synchronizedMultiSet(new HashMultiSet<>());
        yield new Store(key -> bag.getCount(key) > 0, key -> bag.add(key));
      }
      case FASTUTIL_TREE_MAP -> {
        Int2IntMap map = Int2IntMaps.synchronize(new Int2IntRBTreeMap());
        yield new Store(key -> map.get(key) > 0, key -> map.put(key, 1));
      }
      case H2_LIRS_CACHE -> {
        CacheLongKeyLIRS.Config config = new CacheLongKeyLIRS.Config();
        config.maxMemory = 2L * keys;
        config.segmentCount = 1;
        CacheLongKeyLIRS<Boolean> cache = new CacheLongKeyLIRS<>(config);
        yield new Store(key -> cache.get(key) != null, key -> cache.put(key, true, 1));
      }
    };
  }

  private static Store of(Map<Integer, Boolean> map) {
    return new Store(key -> map.get(key) != null, key -> map.put(key, true));
  }
}
