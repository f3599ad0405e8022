package io.txsync.collections;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.Snapshots;
import io.txsync.stm.parts.TxRoot;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The transactional hash table behind {@link TxHashMap}.
 *
 * <p><b>Growth</b> has no owner, and others wait only while the successor is being allocated. While
 * the table is too full, an insertion also moves a few slots to the successor, in its own
 * transaction, and the one that moves the last slot makes the successor the root. So no call logs
 * more than a few dozen words for a resize, and a rollback undoes its share like any other write.
 *
 * <p><b>A look-up</b> outside a transaction is an optimistic read of one slot. If that fails or is
 * forwarded, it reads the root and then follows the forwards; see {@link Table}. But {@link #clear}
 * leaves none, and its transaction may have written the old table on the way. So either kind of
 * look-up counts only if the root is still the same.
 */
final class HashStore<K, V> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Room for 12 entries in a cache line of slots. */
  static final int DEFAULT_LENGTH = 16;

  /**
   * Tables are allocated at once, so a wild estimate must not exhaust the heap. This is 64 MB, and
   * room for 12 million entries; a map that needs more grows.
   */
  private static final int MAX_INITIAL_LENGTH = 1 << 24;

  /**
   * Insertions that move slots conflict with each other. At this rate they are one in 24, and each
   * takes a few microseconds.
   */
  private static final int SLOTS_PER_MOVE = 64;

  private final transient TxRoot<Table<K, V>> root;

  private final transient int initialLength;
  private final transient int slotsPerMove;

  HashStore(int length) {
    this(length, SLOTS_PER_MOVE);
  }

  HashStore(int length, int slotsPerMove) {
    this(new Table<>(new Object[length]), slotsPerMove);
  }

  private HashStore(Table<K, V> table, int slotsPerMove) {
    this.root = new TxRoot<>(table);
    this.initialLength = table.length();
    this.slotsPerMove = slotsPerMove;
  }

  /** Makes the entries the cells' initial values, which no rollback can take away. */
  static <K, V> HashStore<K, V> of(List<Map.Entry<K, V>> entries) {
    @Nullable Object[] slots = new Object[lengthFor(entries.size() / 0.75)];
    Table<K, V> table = new Table<>(slots);
    for (Map.Entry<K, V> entry : entries) {
      int hash = hash(entry.getKey());
      int index = hash & (slots.length - 1);
      Bucket<K, V> bucket = Table.asBucket(slots[index]);
      Node<K, V> node = bucket == null ? null : bucket.find(hash, entry.getKey());
      if (node == null) {
        slots[index] = Bucket.addTo(bucket, hash, entry.getKey(), entry.getValue());
        table.addToInitialCount(hash, 1);
      } else {
        slots[index] = bucket.change(node, entry.getValue());
      }
    }
    return new HashStore<>(table, SLOTS_PER_MOVE);
  }

  /** Returns the initial length of a table that should have at least {@code slots}. */
  static int lengthFor(double slots) {
    int length = 2;
    while (length < slots && length < MAX_INITIAL_LENGTH) {
      length *= 2;
    }
    return length;
  }

  /** Folds the high bits, which only a huge table would use, onto the low ones. */
  static int hash(Object key) {
    int code = key.hashCode();
    return code ^ (code >>> 16);
  }

  Table<K, V> table() {
    return root.get();
  }

  @Nullable Node<K, V> find(int hash, Object key) {
    Table<K, V> table = root.peek();
    long stamp = table.stampOf(hash);
    Object slot = table.peekSlot(hash);
    if (stamp == OptimisticRead.NONE
        || root.peek() != table
        || slot instanceof Table
        || !table.validate(hash, stamp)) {
      return findByCells(hash, key);
    }
    return slot == null ? null : Table.<K, V>asBucket(slot).find(hash, key);
  }

  long size() {
    return Stm.atomic(
        () -> {
          Table<K, V> table = root.get();
          Table<K, V> successor = table.forward();
          return table.count() + (successor == null ? 0 : successor.count());
        });
  }

  boolean isEmpty() {
    return Stm.atomic(
        () -> {
          Table<K, V> table = root.get();
          if (!table.countsAreZero()) {
            return false;
          }
          Table<K, V> successor = table.forward();
          return successor == null || successor.countsAreZero();
        });
  }

  private @Nullable Node<K, V> findByCells(int hash, Object key) {
    Table<K, V> table = root.get();
    Node<K, V> node = table.find(hash, key);
    return Stm.inTransaction() || root.get() == table ? node : findAtomically(hash, key);
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable Node<K, V> findAtomically(int hash, Object key) {
    return Stm.atomic(() -> root.get().find(hash, key));
  }

  /**
   * Maps {@code key} to {@code value}, or to nothing if that is null, and returns the old value.
   * The caller must be in a transaction.
   */
  @Nullable V set(int hash, K key, @Nullable V value) {
    Table<K, V> first = root.get();
    Table<K, V> table = first;
    Object slot = table.slot(hash);
    while (slot instanceof Table) {
      table = Table.asTable(slot);
      slot = table.slot(hash);
    }
    Bucket<K, V> bucket = Table.asBucket(slot);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    if (node != null) {
      if (value != node.value) {
        table.setSlot(hash, bucket.change(node, value));
      }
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
        grow(first);
      }
    }
    return null;
  }

  /**
   * As {@link #set}, atomically. Outside a transaction it tries without one first, which takes half
   * the time and half the cache misses.
   *
   * @param onlyIfAbsent whether to leave a value that is present as it is
   */
  @Nullable V setAtomically(int hash, K key, @Nullable V value, boolean onlyIfAbsent) {
    Table<K, V> table = root.peek();
    long stamp = table.stampOf(hash);
    Object slot = table.peekSlot(hash);
    if (stamp == OptimisticRead.NONE
        || root.peek() != table
        || slot instanceof Table
        || !table.validate(hash, stamp)) {
      return setInTransaction(hash, key, value, onlyIfAbsent);
    }
    Bucket<K, V> bucket = Table.asBucket(slot);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    if (node != null) {
      if (onlyIfAbsent
          || value == node.value
          || table.tryReplace(hash, stamp, bucket.change(node, value), value == null ? -1 : 0)) {
        return node.value;
      }
    } else if (value == null) {
      return null;
    } else if (!table.wantsToGrow(hash)
        && table.tryReplace(hash, stamp, Bucket.addTo(bucket, hash, key, value), 1)) {
      return null;
    }
    return setInTransaction(hash, key, value, onlyIfAbsent);
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable V setInTransaction(int hash, K key, @Nullable V value, boolean onlyIfAbsent) {
    return Stm.atomic(
        () -> {
          Node<K, V> node = onlyIfAbsent ? find(hash, key) : null;
          return node != null ? node.value : set(hash, key, value);
        });
  }

  void clear() {
    Stm.atomic(
        () -> {
          Table<K, V> table = root.get();
          if (table.length() != initialLength || !isEmpty()) {
            int length =
                Scouting.isActive() ? DEFAULT_LENGTH : initialLength; // a scout's is dropped
            root.set(new Table<>(new Object[length]));
            table.invalidateStamps();
          }
        });
  }

  /** Visits the entries of one instant, once. Only the reading of slots needs the transaction. */
  void scan(Consumer<Node<K, V>> action) {
    if (Snapshots.isOpen()) {
      visitBuckets(bucket -> bucket.forEach(action));
      return;
    }
    for (Bucket<K, V> bucket : Stm.atomic(this::buckets)) {
      bucket.forEach(action);
    }
  }

  private List<Bucket<K, V>> buckets() {
    List<Bucket<K, V>> buckets = new ArrayList<>();
    visitBuckets(buckets::add);
    return buckets;
  }

  private void visitBuckets(Consumer<Bucket<K, V>> action) {
    Table<K, V> table = root.get();
    @Nullable Object[] buffer = new Object[Table.CHUNK];
    for (int from = 0; from < table.length(); from += Table.CHUNK) {
      table.visitChunk(from, buffer, action);
    }
  }

  private void grow(Table<K, V> table) {
    if (Scouting.isActive()) {
      return; // it would allocate a table, and might wait for another thread to do so
    }
    Table<K, V> successor = table.move(slotsPerMove);
    if (successor != null) {
      root.set(successor);
    }
  }

  @Serial
  private Object writeReplace() {
    return new SerialProxy();
  }

  @Serial
  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw Serials.proxyRequired();
  }

  /**
   * Stands for an empty table; the owner writes the entries after it. A proxy that held them could
   * not be resolved until they had been read, too late for one that refers back to the owner.
   */
  private static final class SerialProxy implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    @Serial
    private Object readResolve() {
      return new HashStore<>(DEFAULT_LENGTH);
    }
  }
}
