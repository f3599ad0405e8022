package io.txsync.bench.papers;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.collections.TxTreeMap;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The shipped collections: each key moves round from a hash map to a tree map and a deque. */
final class CollectionsBench extends Workload {
  private static final int KEYS = 2000;

  private final Map<Integer, Integer> stock = new TxHashMap<>();
  private final Map<Integer, Integer> sold = new TxTreeMap<>();
  private final Deque<Integer> returned = new TxDeque<>();

  CollectionsBench(Sync sync, int threads) {
    super(sync, threads);
    IntStream.range(0, KEYS).forEach(key -> stock.put(key, key));
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    int key = random.nextInt(KEYS);
    sync.atomic(() -> move(key));
  }

  private boolean move(int key) {
    if (stock.remove(key) != null) {
      return sold.put(key, key) == null;
    }
    if (sold.remove(key) != null) {
      return returned.offerLast(key);
    }
    Integer first = returned.pollFirst();
    return first != null && stock.put(first, first) == null;
  }

  @Override
  public void check() {
    List<Integer> keys =
        Stream.of(stock.keySet(), sold.keySet(), returned)
            .flatMap(Collection::stream)
            .sorted()
            .toList();
    require(keys.equals(IntStream.range(0, KEYS).boxed().toList()), "a key is lost or doubled");
  }
}
