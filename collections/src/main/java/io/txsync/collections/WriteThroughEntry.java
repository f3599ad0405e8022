package io.txsync.collections;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A copy of a mapping, whose {@link #setValue} also puts the new value in the map. */
final class WriteThroughEntry<K, V> implements Map.Entry<K, V> {
  private final Map<K, V> map;
  private final K key;
  private V value;

  WriteThroughEntry(Map<K, V> map, K key, V value) {
    this.map = map;
    this.key = key;
    this.value = value;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public V setValue(V newValue) {
    map.put(key, newValue);
    V oldValue = value;
    value = newValue;
    return oldValue;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Map.Entry<?, ?> entry
        && key.equals(entry.getKey())
        && value.equals(entry.getValue());
  }

  @Override
  public int hashCode() {
    return key.hashCode() ^ value.hashCode();
  }

  @Override
  public String toString() {
    return key + "=" + value;
  }
}
