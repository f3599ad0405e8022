package io.txsync.collections;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A live view of part of a {@link TxTreeMap}, or of all of it in reverse. */
final class SubMap<K, V> extends NavigableTxMap<K, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final TxTreeMap<K, V> whole;
  private final KeyRange<K> range;

  SubMap(TxTreeMap<K, V> whole, KeyRange<K> range) {
    this.whole = whole;
    this.range = range;
  }

  @Override
  TxTreeMap<K, V> whole() {
    return whole;
  }

  @Override
  KeyRange<K> range() {
    return range;
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return super.replace(requireInRange(key), value);
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    return super.replace(requireInRange(key), oldValue, newValue);
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(whole, "map");
    Serials.require(range, "range");
  }
}
