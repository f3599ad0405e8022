package io.txsync.bench.papers;

import io.txsync.collections.TxHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Threads that share nothing: each inserts and removes keys in a {@link TxHashMap} of its own. */
final class DisjointMapsBench extends Workload {
  private static final int KEYS = 64;

  private final List<? extends Map<Integer, Integer>> maps;

  DisjointMapsBench(Sync sync, int threads) {
    super(sync, threads);
    this.maps = Stream.generate(TxHashMap<Integer, Integer>::new).limit(threads).toList();
    for (Map<Integer, Integer> own : maps) {
      for (int key = 0; key < KEYS; key += 2) {
        book(0, toggle(own, key));
      }
    }
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int key = random.nextInt(KEYS);
    Map<Integer, Integer> own = maps.get(thread);
    book(thread, sync.<Integer>atomic(() -> toggle(own, key)));
  }

  /** Returns the change in size. */
  private static int toggle(Map<Integer, Integer> map, int key) {
    if (map.remove(key) != null) {
      return -1;
    }
    map.put(key, key);
    return 1;
  }

  @Override
  public void check() {
    expect(booked(), maps.stream().mapToInt(Map::size).sum(), "the number of keys");
  }
}
