package io.txsync.collections;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;

/** A copy of a map's entries, in two references each, which a transaction may read many times. */
final class EntryList<K, V> {
  /** A concurrent source's size is only a hint, and a wild one must not exhaust the heap. */
  private static final int MAX_PRESIZED = 1 << 24;

  private final List<K> keys;
  private final List<V> values;

  EntryList(int expectedSize) {
    int capacity = Math.max(0, Math.min(expectedSize, MAX_PRESIZED));
    this.keys = new ArrayList<>(capacity);
    this.values = new ArrayList<>(capacity);
  }

  static <K, V> EntryList<K, V> of(Map<? extends K, ? extends V> source) {
    EntryList<K, V> entries = new EntryList<>(source.size());
    source.forEach(entries::add);
    return entries;
  }

  static <K, V> EntryList<K, V> of(Collection<? extends K> keys, V value) {
    EntryList<K, V> entries = new EntryList<>(keys.size());
    keys.forEach(key -> entries.add(key, value));
    return entries;
  }

  void add(K key, V value) {
    keys.add(Objects.requireNonNull(key, "key"));
    values.add(Objects.requireNonNull(value, "value"));
  }

  int size() {
    return keys.size();
  }

  K keyAt(int index) {
    return keys.get(index);
  }

  V valueAt(int index) {
    return values.get(index);
  }

  void forEach(BiConsumer<? super K, ? super V> action) {
    for (int i = 0; i < size(); i++) {
      action.accept(keyAt(i), valueAt(i));
    }
  }
}
