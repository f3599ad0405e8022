package io.txsync.collections;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The keys of a tree map or sub-map, or a subset of a {@link TxTreeSet}. */
@SuppressWarnings(
    "serial") // every kind of map is serializable, and so is the Boolean that sets add
final class NavigableKeySetView<K, V> extends AbstractNavigableKeySet<K, V>
    implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final NavigableTxMap<K, V> map;
  private final @Nullable V addedValue;

  NavigableKeySetView(NavigableTxMap<K, V> map, @Nullable V addedValue) {
    this.map = map;
    this.addedValue = addedValue;
  }

  @Override
  NavigableTxMap<K, V> map() {
    return map;
  }

  @Override
  @Nullable V addedValue() {
    return addedValue;
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
