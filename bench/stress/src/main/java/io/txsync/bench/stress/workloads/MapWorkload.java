package io.txsync.bench.stress.workloads;

import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Each worker compares its own keys with a private model, while tokens move between two maps in
 * transactions and all workers merge into one counter. The maps are often cleared, to grow again.
 */
final class MapWorkload implements Workload {
  private static final int TOKENS = 16;
  private static final int COUNTER = TOKENS;
  private static final int KEYS_EACH = 96;

  private final ConcurrentMap<Key, Long> map;
  private final ConcurrentMap<Key, Long> other;
  private final boolean colliding;
  private final LongAdder merges = new LongAdder();
  private final List<Map<Key, Long>> models =
      Stream.<Map<Key, Long>>generate(HashMap::new).limit(Worker.MAX).toList();

  MapWorkload(Supplier<ConcurrentMap<Key, Long>> factory, boolean colliding) {
    map = factory.get();
    other = factory.get();
    this.colliding = colliding;
    restart();
  }

  @Override
  public void step(Worker worker) {
    Key token = key(worker.below(TOKENS));
    switch (worker.below(12)) {
      case 0, 1 -> Stm.atomic(() -> move(token, worker));
      case 2 -> Planned.expectFrom(() -> Stm.atomic(() -> spoil(token)));
      case 3 -> {
        map.merge(key(COUNTER), 1L, Long::sum);
        merges.increment();
      }
      case 4 -> {
        if (worker.oneIn(16)) {
          scan(worker);
        }
      }
      default -> useOwnKey(worker);
    }
  }

  private void move(Key token, Worker worker) {
    boolean here = map.containsKey(token);
    worker.require(here != other.containsKey(token), "a token is in both maps, or in neither");
    (here ? map : other).remove(token);
    (here ? other : map).put(token, 0L);
  }

  private void spoil(Key token) {
    map.remove(token);
    other.remove(token);
    throw new Planned();
  }

  private void useOwnKey(Worker worker) {
    Key key = key(COUNTER + 1 + worker.below(KEYS_EACH) * Worker.MAX + worker.id());
    long value = worker.below(1000);
    Function<Map<Key, Long>, @Nullable Long> call =
        switch (worker.below(7)) {
          case 0 -> target -> target.put(key, value);
          case 1 -> target -> target.putIfAbsent(key, value);
          case 2 -> target -> target.remove(key);
          case 3 -> target -> target.replace(key, value);
          case 4 -> target -> target.computeIfAbsent(key, unused -> value);
          case 5 -> target -> target.compute(key, (unused, old) -> old == null ? value : null);
          default -> target -> target.get(key);
        };
    Violation.require(
        Objects.equals(call.apply(models.get(worker.id())), call.apply(map)),
        "a call on a key that no other thread uses differs from HashMap's");
  }

  /** An iterator yields, once, each key that stays present. */
  private void scan(Worker worker) {
    Set<Key> seen = new HashSet<>();
    Set<Key> own = models.get(worker.id()).keySet();
    int previous = -1;
    for (Key key : worker.oneIn(2) ? map.keySet() : new ArrayList<>(map.keySet())) {
      Violation.require(seen.add(key) || !own.contains(key), "a scan yielded a key twice");
      Violation.require(
          !(map instanceof SortedMap) || key.number() > previous, "keys out of order");
      previous = key.number();
    }
    Violation.require(seen.containsAll(own), "a scan missed a key that stayed present");
  }

  @Override
  public void check() {
    Map<Key, Long> expected = new HashMap<>();
    models.forEach(expected::putAll);
    expected.put(key(COUNTER), merges.sum());
    for (int token = 0; token < TOKENS; token++) {
      if (!other.containsKey(key(token))) {
        expected.put(key(token), 0L);
      }
    }
    Violation.requireEqual(expected.size(), map.size(), "the size");
    Violation.require(expected.equals(new HashMap<>(map)), "the map differs from its updates");
    restart();
  }

  private void restart() {
    map.clear();
    other.clear();
    models.forEach(Map::clear);
    map.put(key(COUNTER), merges.sum());
    for (int token = 0; token < TOKENS; token++) {
      map.put(key(token), 0L);
    }
  }

  private Key key(int number) {
    return new Key(number, colliding);
  }
}
