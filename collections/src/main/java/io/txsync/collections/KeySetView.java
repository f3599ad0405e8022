package io.txsync.collections;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;

/** The keys of a {@link TxHashMap}, to which none can be added. Streams name this class. */
final class KeySetView<K, V> extends AbstractKeySet<K, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // every kind of map is
  private final TxMap<K, V> map;

  KeySetView(TxMap<K, V> map) {
    this.map = map;
  }

  @Override
  TxMap<K, V> map() {
    return map;
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
