package io.txsync.collections;

import io.txsync.stm.parts.KeyUpdate;
import io.txsync.stm.parts.Reservations;
import org.jspecify.annotations.Nullable;

/** A tree map or a view of one, as a function's call needs it. */
final class KeysInRange<K, V> implements KeyUpdate.Store<K, V> {
  private final NavigableTxMap<K, V> map;

  KeysInRange(NavigableTxMap<K, V> map) {
    this.map = map;
  }

  @Override
  public Reservations reservations() {
    return map.tree().reservations;
  }

  @Override
  public @Nullable V get(int hash, K key) {
    return map.get(key);
  }

  @Override
  public void set(int hash, K key, @Nullable V value) {
    map.set(key, value);
  }

  @Override
  public boolean tryReplace(
      int hash, K key, @Nullable V expected, @Nullable V value, Object ownReservation) {
    return (expected != null || map.range().contains(map.tree(), key))
        && TreeUpdates.trySetUnlogged(map.tree(), key, expected, value, ownReservation) == expected;
  }
}
