package io.txsync.collections;

import static io.txsync.collections.HashStore.ANY;
import static io.txsync.collections.HashStore.FAILED;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.parts.OptimisticRead;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The changes to single keys of a {@link HashStore}, in a transaction or with no log. */
final class HashUpdates {
  /** With a pause that doubles after each, these outlast a rival's burst of calls. */
  private static final int UNLOGGED_TRIES = 8;

  private HashUpdates() {}

  /**
   * Maps {@code key} to {@code value}, or to nothing if that is null, and returns the old value.
   * The caller must be in a transaction.
   */
  static <K, V> @Nullable V set(HashStore<K, V> store, int hash, K key, @Nullable V value) {
    store.reservations.declareWrite(key, hash);
    boolean evictsLoad = mayEvictLoad(store, hash, value, null);
    Table<K, V> first = store.root.get();
    Table<K, V> table = first;
    Object slot = table.slot(hash);
    while (slot instanceof Table) {
      table = Table.asTable(slot);
      slot = table.slot(hash);
    }
    Bucket<K, V> bucket = Table.asBucket(slot);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    if (node != null) {
      // Even the same value is written, since a put publishes what was done to it.
      table.setSlot(hash, bucket.withValue(node, value));
      if (value == null) {
        table.addToCount(hash, -1);
      }
      return node.value;
    }
    if (value != null) {
      boolean grows = table != first || first.wantsToGrow(hash);
      table.setSlot(hash, Bucket.addTo(bucket, hash, key, value));
      table.addToCount(hash, 1);
      if (grows) {
        grow(store, first);
      }
    } else if (evictsLoad) {
      table.setSlot(hash, bucket); // only a commit that writes waits for the key
    }
    return null;
  }

  /**
   * Whether a removal has to wait for the key's function even if it finds no entry, as it would in
   * {@code ConcurrentHashMap}. A cache relies on that to drop a load of outdated data. It is asked
   * before the slot is read, or the function could end unseen in between.
   */
  private static <K, V> boolean mayEvictLoad(
      HashStore<K, V> store, int hash, @Nullable V value, @Nullable Object ownReservation) {
    return value == null && !store.reservations.isFree(hash, ownReservation);
  }

  /**
   * As {@link #set}, atomically. Outside a transaction it tries without one first, which takes half
   * the time and half the cache misses.
   *
   * @param onlyIfAbsent whether to leave a value that is present as it is
   */
  @SuppressWarnings("unchecked") // anything but the marker is a V
  static <K, V> @Nullable V setAtomically(
      HashStore<K, V> store, int hash, K key, @Nullable V value, boolean onlyIfAbsent) {
    Object old =
        OptimisticRead.isAllowed()
            ? trySetUnlogged(store, hash, key, onlyIfAbsent ? null : ANY, value, null)
            : FAILED;
    return old != FAILED ? (V) old : setInTransaction(store, hash, key, value, onlyIfAbsent);
  }

  /**
   * Outside a transaction: returns the value that it found, and replaced if that was {@code
   * expected}; or {@link HashStore#FAILED}.
   */
  static <K, V> @Nullable Object trySetUnlogged(
      HashStore<K, V> store,
      int hash,
      K key,
      @Nullable Object expected,
      @Nullable V value,
      @Nullable Object ownReservation) {
    Table<K, V> table = store.root.peek();
    Object old = trySetIn(store, table, table, true, hash, key, expected, value, ownReservation);
    return old != FAILED ? old : trySetAgain(store, hash, key, expected, value, ownReservation);
  }

  /** Deals with what may have been in the way: a rival, a forward, or a table that has to grow. */
  private static <K, V> @Nullable Object trySetAgain(
      HashStore<K, V> store,
      int hash,
      K key,
      @Nullable Object expected,
      @Nullable V value,
      @Nullable Object ownReservation) {
    boolean hasHelped = false;
    for (int tries = 1; tries <= UNLOGGED_TRIES; tries++) {
      Table<K, V> first = store.root.peek();
      if (!store.reservations.isFree(hash, ownReservation)) {
        break;
      }
      Table<K, V> table =
          first.peekSlot(hash) instanceof Table<?, ?> next ? Table.asTable(next) : first;
      long stamp = table.stampOf(hash);
      Object old =
          trySetIn(store, first, table, !hasHelped, hash, key, expected, value, ownReservation);
      if (old != FAILED) {
        return old;
      }
      if (table.stampOf(hash) != stamp) {
        OptimisticRead.pause(tries);
      } else if (!hasHelped && first.wantsToGrow(hash) && first.tryMoveUnlogged()) {
        hasHelped = true;
      } else {
        break;
      }
    }
    return FAILED;
  }

  /**
   * One try of {@link #trySetUnlogged}.
   *
   * @param table the root {@code first}, or the successor to which it has forwarded the slot
   * @param mindsGrowth whether an insertion fails if it should move slots first
   */
  private static <K, V> @Nullable Object trySetIn(
      HashStore<K, V> store,
      Table<K, V> first,
      Table<K, V> table,
      boolean mindsGrowth,
      int hash,
      K key,
      @Nullable Object expected,
      @Nullable V value,
      @Nullable Object ownReservation) {
    if (mayEvictLoad(store, hash, value, ownReservation)) {
      return FAILED;
    }
    Object slot = table.peekSlot(hash);
    if (!(slot instanceof Node) && slot instanceof Table) { // the first test is the cheaper
      return FAILED;
    }
    // A bucket never changes, so it may be searched before it is known to be current.
    Bucket<K, V> bucket = Table.asBucket(slot);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    V old = node == null ? null : node.value;
    if ((expected != ANY && expected != old) || (old == null && value == null)) {
      return store.bucketFor(hash) == bucket ? old : FAILED;
    }
    if (node == null && mindsGrowth && first.wantsToGrow(hash)) {
      return FAILED;
    }
    Bucket<K, V> changed =
        node == null
            ? Bucket.addTo(bucket, hash, key, Objects.requireNonNull(value))
            : bucket.withValue(node, value);
    int change = (value == null ? 0 : 1) - (old == null ? 0 : 1);
    return table.tryReplace(store.root, first, hash, bucket, changed, change, ownReservation)
        ? old
        : FAILED;
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private static <K, V> @Nullable V setInTransaction(
      HashStore<K, V> store, int hash, K key, @Nullable V value, boolean onlyIfAbsent) {
    return Stm.atomic(
        () -> {
          V present = onlyIfAbsent ? store.get(hash, key) : null;
          return present != null ? present : set(store, hash, key, value);
        });
  }

  private static <K, V> void grow(HashStore<K, V> store, Table<K, V> table) {
    if (Scouting.isActive()) {
      return; // it would allocate a table, and might wait for another thread to do so
    }
    Table<K, V> successor = table.move(store.slotsPerMove);
    if (successor != null) {
      store.root.set(successor);
    }
  }
}
