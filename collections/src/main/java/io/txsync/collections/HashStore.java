package io.txsync.collections;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.Reservations;
import io.txsync.stm.parts.SlotUpdates;
import io.txsync.stm.parts.TxRoot;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The transactional hash table behind {@link TxHashMap}.
 *
 * <p><b>Growth</b> has no owner, and others wait only while the successor is being allocated. While
 * the table is too full, an insertion also moves some slots to the successor, and the one that
 * moves the last slot makes the successor the root. In a transaction that is a few dozen logged
 * words, which a rollback undoes like any others. Outside one, only the last chunk needs a log.
 *
 * <p><b>A look-up</b> first tries to read the root and one slot in one step. If that fails or is
 * forwarded, it reads the root and then follows the forwards; see {@link Table}. But {@link #clear}
 * leaves none, and its transaction may have written the old table on the way. So either kind of
 * look-up counts only if the root is still the same.
 */
final class HashStore<K, V>
    implements SlotUpdates.Buckets<K, V, Node<K, V>>, Scannable<Node<K, V>>, Serializable {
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

  /**
   * A bulk change of this many entries, and of one for every few slots, builds a new table. That
   * takes less time and memory than logging each slot.
   */
  private static final int MIN_REBUILT_ENTRIES = 512;

  private static final int MAX_SLOTS_PER_REBUILT_ENTRY = 16;

  /** For {@link HashUpdates}, whose first use may have no stack for an initializer. */
  static final Object ANY = new Object();

  static final Object FAILED = new Object();

  final transient Reservations reservations;
  final transient TxRoot<Table<K, V>> root;

  private final transient int initialLength;
  final transient int slotsPerMove;

  HashStore(int length) {
    this(length, SLOTS_PER_MOVE);
  }

  HashStore(int length, int slotsPerMove) {
    this(new Table<>(new Object[length]), slotsPerMove);
  }

  private HashStore(Table<K, V> table, int slotsPerMove) {
    this.root = new TxRoot<>(table);
    this.reservations = root.reservations();
    this.initialLength = table.length();
    this.slotsPerMove = slotsPerMove;
  }

  /** Makes the entries the cells' initial values, which no rollback can take away. */
  static <K, V> HashStore<K, V> of(List<Map.Entry<K, V>> entries) {
    TableBuilder<K, V> table = new TableBuilder<>(lengthFor(entries.size() / 0.75));
    entries.forEach(entry -> table.put(entry.getKey(), entry.getValue()));
    return new HashStore<>(table.build(), SLOTS_PER_MOVE);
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

  @Override
  public @Nullable V get(int hash, Object key) {
    Object slot = root.tryLoadSlot(hash);
    if (slot instanceof Node || slot == null) {
      return valueIn(Table.asBucket(slot), hash, key);
    }
    // It starts afresh, since the JIT spills whatever a slow path keeps of the fast one.
    return valueAt(root.tryReadSlot(hash), hash, key);
  }

  private @Nullable V valueAt(@Nullable Object slot, int hash, Object key) {
    if (slot instanceof Node) { // first, which spares the usual look-up two tests of the type
      return valueIn(Table.asBucket(slot), hash, key);
    }
    return slot instanceof Table ? getByCells(hash, key) : valueIn(Table.asBucket(slot), hash, key);
  }

  private @Nullable V getByCells(int hash, Object key) {
    return OptimisticRead.areReadsLogged()
        ? valueIn(bucketByCells(hash), hash, key)
        : OptimisticRead.lookUp(reservations, () -> valueIn(bucketByCells(hash), hash, key));
  }

  private @Nullable V valueIn(@Nullable Bucket<K, V> bucket, int hash, Object key) {
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    return node == null ? null : node.value;
  }

  @Nullable Bucket<K, V> bucketFor(int hash) {
    Object slot = root.tryReadSlot(hash);
    return slot instanceof Table ? bucketByCells(hash) : Table.asBucket(slot);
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

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable Bucket<K, V> bucketByCells(int hash) {
    Table<K, V> table = root.get();
    Bucket<K, V> bucket = table.bucketFor(hash);
    return OptimisticRead.areReadsLogged() || root.get() == table
        ? bucket
        : Stm.atomic(() -> root.get().bucketFor(hash));
  }

  void clear() {
    Stm.atomic(
        () -> {
          if (!reservations.isEmpty() || root.get().length() != initialLength || !isEmpty()) {
            int length =
                Scouting.isActive() ? DEFAULT_LENGTH : initialLength; // a scout's is dropped
            replaceTable(new Table<>(new Object[length]));
            reservations.declareWrites(
                key -> true); // absent ones too; see HashUpdates.mayEvictLoad
          }
        });
  }

  /** Whether a change to {@code count} entries is better made by {@link #rebuilt}. */
  boolean prefersRebuilding(long count) {
    return count >= MIN_REBUILT_ENTRIES
        && count * MAX_SLOTS_PER_REBUILT_ENTRY >= root.peek().length()
        && !Scouting.isActive();
  }

  /**
   * In a transaction, returns a copy of the table with new values and further entries. Any other
   * write to the map conflicts with this.
   *
   * @param newValue returns the value to keep for an entry
   */
  Table<K, V> rebuilt(BiFunction<K, V, V> newValue, EntryList<K, V> added) {
    long slots = (long) Math.ceil((size() + added.size()) / 0.75);
    int length = (int) Math.min(Long.highestOneBit(2 * Math.max(slots, 2) - 1), Table.MAX_LENGTH);
    TableBuilder<K, V> table = new TableBuilder<>(Math.max(length, initialLength));
    visit(
        CellReader.UNLOGGED,
        node -> {
          table.add(node, newValue.apply(node.key, node.value));
          return true;
        });
    added.forEach(table::put);
    return table.build();
  }

  @SuppressWarnings("NullAway") // it does not see that the body may return null
  void replaceTable(Table<K, V> table) {
    Table<K, V> old = root.get();
    Table<K, V> successor = old.forward();
    old.writeAllStripes();
    if (successor != null) {
      successor.writeAllStripes();
    }
    root.set(table);
    reservations.declareWrites(key -> valueOf(key) != Stm.outside(() -> valueOf(key)));
  }

  @Override
  public Reservations reservations() {
    return reservations;
  }

  @Override
  public @Nullable V getReserved(int hash, K key) {
    return valueAt(root.tryReadSlotAfterWriter(hash), hash, key);
  }

  @Override
  public @Nullable Node<K, V> entryIn(@Nullable Object slot, int hash, K key) {
    return slot instanceof Node ? Table.<K, V>asBucket(slot).find(hash, key) : null;
  }

  @Override
  public V valueIn(Node<K, V> entry) {
    return entry.value;
  }

  @Override
  public @Nullable Object withValue(@Nullable Object slot, Node<K, V> entry, V value) {
    return Table.<K, V>asBucket(slot).withValue(entry, value);
  }

  @Override
  public void set(int hash, K key, @Nullable V value) {
    HashUpdates.set(this, hash, key, value);
  }

  @Override
  public boolean tryReplace(
      int hash, K key, @Nullable V expected, @Nullable V value, Object ownReservation) {
    return OptimisticRead.isAllowed()
        && HashUpdates.trySetUnlogged(this, hash, key, expected, value, ownReservation) == expected;
  }

  private @Nullable V valueOf(Object key) {
    return get(hash(key), key);
  }

  /** The parts are chosen before the instant, so it looks again in case the table has grown. */
  @Override
  public @Nullable CellReader tryOpen() {
    while (true) {
      Table<K, V> table = root.peek();
      Table<K, V> successor = table.successorIfAny();
      CellReader reader =
          table.length() <= 2 * SMALL ? null : CellReader.tryOpen(root, table, successor);
      if (reader == null) {
        return null;
      }
      boolean covers = false;
      try {
        covers =
            root.get(reader) == table
                && (!(table.slot(reader, 0) instanceof Table<?, ?> forward)
                    || forward == successor);
        if (covers) {
          return reader;
        }
      } finally {
        if (!covers) {
          reader.close();
        }
      }
    }
  }

  @Override
  public boolean visit(CellReader reader, Predicate<? super Node<K, V>> visitor) {
    Table<K, V> table = root.get(reader);
    @Nullable Object[] buffer = new Object[Table.CHUNK];
    for (int from = 0; from < table.length(); from += Table.CHUNK) {
      if (!table.visitChunk(reader, from, buffer, visitor)) {
        return false;
      }
    }
    return true;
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
