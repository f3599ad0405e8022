package io.txsync.examples;

import io.txsync.locks.TxLock;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * A map that is not thread-safe, behind one lock.
 *
 * <pre>{@code
 * new Index<>(new TreeMap<>(), new ReentrantLock());
 * new Index<>(new TreeMap<>(), new AahtmTicketLock());
 * }</pre>
 *
 * <p>In a large tree, most of an update's time goes to cache misses on the way to the key. A waiter
 * that looks the key up first takes those misses while it does not hold the lock.
 */
public final class Index<K, V> {
  private final Map<K, V> map;
  private final Lock lock;

  /**
   * Guards {@code map} with {@code lock}.
   *
   * @param map its {@code get} must write nothing, which rules out an access-ordered map
   */
  public Index(Map<K, V> map, Lock lock) {
    this.map = map;
    this.lock = lock;
  }

  /** Returns the value of {@code key}, or null. */
  public @Nullable V find(K key) {
    lockFor(key);
    try {
      return map.get(key);
    } finally {
      lock.unlock();
    }
  }

  /** Maps {@code key} to {@code value}, unless it is present. Returns the value that was. */
  public @Nullable V insert(K key, V value) {
    lockFor(key);
    try {
      return map.putIfAbsent(key, value);
    } finally {
      lock.unlock();
    }
  }

  /** Removes {@code key}, and returns the value that it had. */
  public @Nullable V delete(K key) {
    lockFor(key);
    try {
      return map.remove(key);
    } finally {
      lock.unlock();
    }
  }

  /** Removes {@code key} if it is present, and otherwise maps it to {@code value}. */
  public void insertOrRemove(K key, V value) {
    lockFor(key);
    try {
      if (map.remove(key) == null) {
        map.put(key, value);
      }
    } finally {
      lock.unlock();
    }
  }

  private void lockFor(K key) {
    if (lock instanceof TxLock scouting) {
      scouting.lock(() -> map.get(key)); // races with the holder, but its answer is dropped
    } else {
      lock.lock();
    }
  }
}
