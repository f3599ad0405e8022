package io.txsync.examples;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An index with no lock of ours in it. Under {@code -javaagent:txsync-agent.jar=monitors}, its
 * threads scout before they take the monitor.
 */
public final class SynchronizedIndex<K, V> {
  private final Map<K, V> map;
  private final Object monitor = new Object();

  /** Guards {@code map} with a monitor. */
  public SynchronizedIndex(Map<K, V> map) {
    this.map = map;
  }

  /** Returns the value of {@code key}, or null. */
  public @Nullable V find(K key) {
    synchronized (monitor) {
      return map.get(key);
    }
  }

  /** Maps {@code key} to {@code value}, unless it is present. Returns the value that was. */
  public @Nullable V insert(K key, V value) {
    synchronized (monitor) {
      return map.putIfAbsent(key, value);
    }
  }

  /** Removes {@code key}, and returns the value that it had. */
  public @Nullable V delete(K key) {
    synchronized (monitor) {
      return map.remove(key);
    }
  }
}
