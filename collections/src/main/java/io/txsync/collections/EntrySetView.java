package io.txsync.collections;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Map;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** The entries of a map. */
final class EntrySetView<K, V> extends SetView<K, V, Map.Entry<K, V>> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // every kind of map is
  private final TxMap<K, V> map;

  EntrySetView(TxMap<K, V> map) {
    this.map = map;
  }

  @Override
  TxMap<K, V> map() {
    return map;
  }

  @Override
  Map.Entry<K, V> element(K key, V value) {
    return new WriteThroughEntry<>(map, key, value);
  }

  @Override
  Object keyOf(Object entry) {
    return ((Map.Entry<?, ?>) entry).getKey();
  }

  /** Each map follows the JDK class that it stands in for. */
  @Override
  public boolean add(Map.Entry<K, V> entry) {
    if (!(map instanceof TxHashMap)) {
      throw new UnsupportedOperationException("the entry set of a tree map cannot add");
    }
    return !entry.getValue().equals(map.put(entry.getKey(), entry.getValue()));
  }

  @Override
  public boolean contains(@Nullable Object element) {
    return element instanceof Map.Entry<?, ?> entry
        && entry.getKey() != null
        && entry.getValue() != null
        && entry.getValue().equals(map.get(entry.getKey()));
  }

  @Override
  public boolean remove(@Nullable Object element) {
    return element instanceof Map.Entry<?, ?> entry
        && entry.getKey() != null
        && map.remove(entry.getKey(), entry.getValue());
  }

  @Override
  public Spliterator<Map.Entry<K, V>> spliterator() {
    return map instanceof NavigableTxMap<K, V> sorted
        ? new SortedSpliterator<>(super.spliterator(), sorted.entryOrder())
        : super.spliterator();
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
