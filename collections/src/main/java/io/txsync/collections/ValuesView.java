package io.txsync.collections;

import io.txsync.stm.Stm;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The values of a map. */
final class ValuesView<K, V> extends MapView<K, V, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // every kind of map is
  private final TxMap<K, V> map;

  ValuesView(TxMap<K, V> map) {
    this.map = map;
  }

  @Override
  TxMap<K, V> map() {
    return map;
  }

  @Override
  V element(K key, V value) {
    return value;
  }

  @Override
  public boolean contains(Object value) {
    return map.containsValue(value);
  }

  @Override
  public boolean remove(@Nullable Object value) {
    return value != null && Stm.atomic(() -> super.remove(value));
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
