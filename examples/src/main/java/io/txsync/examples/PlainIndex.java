package io.txsync.examples;

import java.util.Map;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * {@link Index} as it would be written with no thought of scouting. Under {@code
 * -javaagent:txsync-agent.jar} its waiters scout all the same, if the lock is an AAHTM one.
 */
public final class PlainIndex<K, V> {
  private final Map<K, V> map;
  private final Lock lock;

  /** Guards {@code map} with {@code lock}. */
  public PlainIndex(Map<K, V> map, Lock lock) {
    this.map = map;
    this.lock = lock;
  }

  /** Returns the value of {@code key}, or null. */
  public @Nullable V find(K key) {
    lock.lock();
    try {
      return map.get(key);
    } finally {
      lock.unlock();
    }
  }

  /** Maps {@code key} to {@code value}, unless it is present. Returns the value that was. */
  public @Nullable V insert(K key, V value) {
    lock.lock();
    try {
      return map.putIfAbsent(key, value);
    } finally {
      lock.unlock();
    }
  }

  /** Removes {@code key}, and returns the value that it had. */
  public @Nullable V delete(K key) {
    lock.lock();
    try {
      return map.remove(key);
    } finally {
      lock.unlock();
    }
  }

  /** Removes {@code key} if it is present, and otherwise maps it to {@code value}. */
  public void insertOrRemove(K key, V value) {
    lock.lock();
    try {
      if (map.remove(key) == null) {
        map.put(key, value);
      }
    } finally {
      lock.unlock();
    }
  }
}
