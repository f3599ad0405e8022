package io.txsync.examples;

import java.util.Map;
import java.util.concurrent.locks.Lock;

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
