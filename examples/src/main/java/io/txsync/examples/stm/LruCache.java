package io.txsync.examples.stm;

import io.txsync.collections.TxDeque;
import io.txsync.collections.TxHashMap;
import io.txsync.stm.Stm;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * A thread-safe cache that evicts exactly the least recently used key. Its calls join an enclosing
 * transaction.
 *
 * <p>Moving a key to the back of a deque would take a search. So each use appends a new stamp, and
 * the key's older stamps go stale where they are. The deque has room for two stamps per entry; when
 * it is full, one sweep frees at least half of it. Every call thus takes amortized constant time.
 */
public final class LruCache<K, V> {
  /** One use of a key. Stamps are compared by identity. */
  private static final class Stamp<K> {
    final K key;

    Stamp(K key) {
      this.key = key;
    }
  }

  private record Entry<K, V>(V value, Stamp<K> lastUse) {}

  private final int capacity;
  private final Map<K, Entry<K, V>> entries = new TxHashMap<>();
  private final Deque<Stamp<K>> oldestFirst;

  /** Creates a cache of up to {@code capacity} entries, which must be positive. */
  public LruCache(int capacity) {
    this.capacity = capacity;
    this.oldestFirst = new TxDeque<>(Math.multiplyExact(2, capacity));
  }

  /** Returns the key's value, if any, and makes the key the most recently used. */
  public Optional<V> get(K key) {
    return Stm.atomic(
        () -> {
          Entry<K, V> entry = entries.get(key);
          if (entry == null) {
            return Optional.empty();
          }
          use(key, entry.value());
          return Optional.of(entry.value());
        });
  }

  /** Sets the key's value, and evicts another key if the cache is full. */
  public void put(K key, V value) {
    Objects.requireNonNull(value, "value");
    Stm.atomic(
        () -> {
          use(key, value);
          while (entries.size() > capacity) {
            Stamp<K> oldest = oldestFirst.removeFirst();
            if (!isStale(oldest)) {
              entries.remove(oldest.key);
            }
          }
        });
  }

  /** Returns the number of entries. */
  public int size() {
    return entries.size();
  }

  private void use(K key, V value) {
    Stamp<K> stamp = new Stamp<>(key);
    entries.put(key, new Entry<>(value, stamp));
    if (!oldestFirst.offerLast(stamp)) {
      oldestFirst.removeIf(this::isStale);
      oldestFirst.addLast(stamp);
    }
  }

  private boolean isStale(Stamp<K> stamp) {
    Entry<K, V> entry = entries.get(stamp.key);
    return entry == null || entry.lastUse() != stamp;
  }

  /** Shows that a hit saves a key from eviction. */
  public static void main(String[] args) {
    LruCache<String, Integer> cache = new LruCache<>(2);
    cache.put("a", 1);
    cache.put("b", 2);
    System.out.println("a: " + cache.get("a"));
    cache.put("c", 3);
    System.out.println("a: " + cache.get("a") + ", b: " + cache.get("b"));
  }
}
