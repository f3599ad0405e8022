package io.txsync.collections;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxArray;
import io.txsync.stm.TxLongArray;
import io.txsync.stm.TxRef;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The transactional hash table behind {@link TxHashMap}.
 *
 * <p><b>Growth</b> has no owner, and others wait only while the successor is being allocated. While
 * the table is too full, an insertion also moves a few slots to the successor, in its own
 * transaction, and the one that moves the last slot makes the successor the root. So no call logs
 * more than a few dozen words for a resize, and a rollback undoes its share like any other write.
 *
 * <p><b>A look-up</b> outside a transaction is a read of the root, then of slots. If a resize has
 * replaced that root since, forwards lead to the live slot; see {@link Table}. But {@link #clear}
 * leaves none, and its transaction may have written the old table on the way. So a look-up counts
 * only if the root is still the same afterwards.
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

  /** Eight counters fill a cache line. More would spare conflicts but slow every {@code size}. */
  private static final int STRIPE_BITS = 3;

  private static final int STRIPES = 1 << STRIPE_BITS;

  private final transient TxRef<Table<K, V>> root;

  /** The number of entries, by {@link #stripe} of their hash. */
  private final transient TxLongArray counts;

  private final transient int initialLength;
  private final transient int slotsPerMove;

  HashStore(int length) {
    this(length, SLOTS_PER_MOVE);
  }

  HashStore(int length, int slotsPerMove) {
    this(new TxArray<>(length), new long[STRIPES], slotsPerMove);
  }

  private HashStore(TxArray<Object> slots, long[] counts, int slotsPerMove) {
    this.root = new TxRef<>(new Table<>(slots));
    this.counts = new TxLongArray(counts);
    this.initialLength = slots.length();
    this.slotsPerMove = slotsPerMove;
  }

  /** Makes the entries the cells' initial values, which no rollback can take away. */
  static <K, V> HashStore<K, V> of(List<Map.Entry<K, V>> entries) {
    @Nullable Object[] slots = new Object[lengthFor(entries.size() / 0.75)];
    long[] counts = new long[STRIPES];
    for (Map.Entry<K, V> entry : entries) {
      int hash = hash(entry.getKey());
      int index = hash & (slots.length - 1);
      Bucket<K, V> bucket = Table.asBucket(slots[index]);
      Node<K, V> node = bucket == null ? null : bucket.find(hash, entry.getKey());
      if (node == null) {
        slots[index] = Bucket.addTo(bucket, hash, entry.getKey(), entry.getValue());
        counts[stripe(hash)]++;
      } else {
        slots[index] = bucket.change(node, entry.getValue());
      }
    }
    return new HashStore<>(new TxArray<>(slots), counts, SLOTS_PER_MOVE);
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

  @Nullable V get(int hash, Object key) {
    Node<K, V> node = find(hash, key);
    return node == null ? null : node.value;
  }

  @Nullable Node<K, V> find(int hash, Object key) {
    Table<K, V> table = root.get();
    Node<K, V> node = table.find(hash, key);
    return root.get() == table ? node : findAtomically(hash, key);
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
        table.setBucket(hash, bucket.change(node, value));
      }
      if (value == null) {
        count(hash, -1);
      }
      return node.value;
    }
    if (value != null) {
      table.setBucket(hash, Bucket.addTo(bucket, hash, key, value));
      long inStripe = count(hash, 1);
      // Summing conflicts with every insertion and removal, so one stripe's estimate goes first.
      if (table != first || (inStripe * STRIPES > first.threshold() && sum() > first.threshold())) {
        grow(first);
      }
    }
    return null;
  }

  long size() {
    return Stm.atomic(this::sum);
  }

  void clear() {
    Stm.atomic(
        () -> {
          if (sum() != 0 || root.get().length() != initialLength) {
            int length =
                Scouting.isActive() ? DEFAULT_LENGTH : initialLength; // a scout's is dropped
            root.set(new Table<>(new TxArray<>(length)));
            for (int stripe = 0; stripe < STRIPES; stripe++) {
              counts.set(stripe, 0);
            }
          }
        });
  }

  /** Returns the entries of one instant. Only the reading of slots needs the transaction. */
  List<Node<K, V>> snapshot() {
    List<Bucket<K, V>> buckets = Stm.atomic(this::buckets);
    List<Node<K, V>> nodes = new ArrayList<>(buckets.size());
    for (Bucket<K, V> bucket : buckets) {
      bucket.forEach(nodes::add);
    }
    return nodes;
  }

  private List<Bucket<K, V>> buckets() {
    List<Bucket<K, V>> buckets = new ArrayList<>();
    Table<K, V> table = root.get();
    for (int index = 0; index < table.length(); index++) {
      table.visit(index, buckets::add);
    }
    return buckets;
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

  private long count(int hash, int change) {
    int stripe = stripe(hash);
    long count = counts.get(stripe) + change;
    counts.set(stripe, count);
    return count;
  }

  private long sum() {
    long sum = 0;
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      sum += counts.get(stripe);
    }
    return sum;
  }

  /** Multiplying by 2^32 over the golden ratio spreads even regular hashes over the top bits. */
  private static int stripe(int hash) {
    return (hash * 0x9E3779B9) >>> (Integer.SIZE - STRIPE_BITS);
  }

  @Serial
  private Object writeReplace() {
    return new SerialProxy();
  }

  @Serial
  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("A hash table is read only through its proxy");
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
