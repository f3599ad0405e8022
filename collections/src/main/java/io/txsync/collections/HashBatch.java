package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.SlotBatch;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A hash map's {@code putAll} outside a transaction, as one {@link SlotBatch}. */
final class HashBatch {
  /** A batch has a stamp and a count for each stripe. With fewer entries, a log takes less. */
  static final int MIN_ENTRIES = 48;

  private HashBatch() {}

  /** As {@link TxMap#trySetAll}. */
  static <K, V> boolean tryPutAll(
      HashStore<K, V> store, EntryList<K, V> entries, BooleanSupplier isSourceCurrent) {
    if (!store.reservations.isEmpty()) {
      return false;
    }
    Table<K, V> table = makeRoom(store, entries);
    if (table == null) {
      return false;
    }
    SlotBatch batch = new SlotBatch(store.root, table, entries.size());
    for (int i = 0; i < entries.size(); i++) {
      if (!tryPut(batch, entries.keyAt(i), entries.valueAt(i))) {
        return false;
      }
    }
    return batch.tryCommit(store.reservations, isSourceCurrent);
  }

  private static <K, V> boolean tryPut(SlotBatch batch, K key, V value) {
    int hash = HashStore.hash(key);
    Object slot = batch.slot(hash);
    if (slot instanceof Table) {
      return false;
    }
    Bucket<K, V> bucket = Table.asBucket(slot);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    if (node == null) {
      batch.setSlot(hash, Bucket.addTo(bucket, hash, key, value), 1);
    } else {
      // Even the same value is written, since a put publishes what was done to it.
      batch.setSlot(hash, Objects.requireNonNull(bucket.withValue(node, value)), 0);
    }
    return true;
  }

  /**
   * Returns a table that is not growing and has room for the entries, or null if it is better
   * rebuilt or has been cleared meanwhile. Growth changes no entry, so it need not be part of the
   * atomic step.
   */
  private static <K, V> @Nullable Table<K, V> makeRoom(
      HashStore<K, V> store, EntryList<K, V> entries) {
    Table<K, V> table = store.root.peek();
    while (table.successorIfAny() != null || !fits(store, entries, table.room())) {
      if (store.prefersRebuilding(entries.size())) {
        return null; // which skips the lengths in between
      }
      if (!table.tryMoveUnlogged()) {
        moveLogged(store, table);
      }
      Table<K, V> latest = store.root.peek();
      if (latest != table && latest.length() <= table.length()) {
        return null; // one clear after another could undo the growth for ever
      }
      table = latest;
    }
    return table;
  }

  private static <K, V> boolean fits(HashStore<K, V> store, EntryList<K, V> entries, long room) {
    long absent = entries.size();
    for (int i = 0; i < entries.size() && absent > room; i++) {
      K key = entries.keyAt(i);
      absent -= store.get(HashStore.hash(key), key) == null ? 0 : 1;
    }
    return absent <= room;
  }

  private static <K, V> void moveLogged(HashStore<K, V> store, Table<K, V> table) {
    Stm.atomic(
        () -> {
          if (store.root.get() == table) {
            store.reservations.declareWrites(key -> false); // so that the commit revokes the bias
            Table<K, V> successor = table.move(store.slotsPerMove);
            if (successor != null) {
              store.root.set(successor);
            }
          }
        });
  }
}
