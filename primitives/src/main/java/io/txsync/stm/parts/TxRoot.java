package io.txsync.stm.parts;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The cell that holds a hash table's current slots.
 *
 * @param <T> the type of the table
 */
@SuppressWarnings({"exports", "unchecked", "NullAway"}) // it only ever holds a T
public final class TxRoot<T extends TxSlots> extends Location.OfRef {
  /**
   * A try costs a load for each stripe and up to three misses for each reader, which this many
   * writes hardly notice. Versions go up by two.
   */
  private static final long VERSIONS_PER_RESTORATION = 2 * 256;

  final ReadBias bias;
  final HashReservations reservations;

  /** Never read. A store to it is a fence that takes no call. */
  volatile boolean fence;

  /** Starts with {@code table}. */
  public TxRoot(T table) {
    super(table);
    this.bias = new ReadBias(table);
    this.reservations = new HashReservations(bias);
  }

  /** The table's reserved keys, which are told apart by {@code equals}. */
  public Reservations reservations() {
    return reservations;
  }

  /** Returns the current table. */
  public T get() {
    return (T) Accesses.readRef(this, 0);
  }

  /** As {@link #get()}, through {@code reader}. */
  public T get(CellReader reader) {
    return (T) reader.readRef(this, 0);
  }

  /** Replaces the table. */
  public void set(T table) {
    Accesses.writeRef(this, 0, table);
  }

  /**
   * A racy read of the table. A commit that replaces it must {@linkplain TxSlots#writeAllStripes
   * write every stripe} of the old one, unless all its slots lead elsewhere by then. So whoever
   * holds a stripe's lock, or has its stamp, sees any such commit that has taken effect.
   */
  public T peek() {
    T table = (T) RawMemory.loadRef(this, 0);
    VarHandle.acquireFence(); // with the writer's fence before its stores, publishes the table
    return table;
  }

  /** The fast path of {@link #tryReadSlot}, which makes no call. Returns this root if it fails. */
  public @Nullable Object tryLoadSlot(int hash) {
    return bias.tryLoad(hash, false, this);
  }

  /**
   * Reads the table and its slot for {@code hash} in one step, in a transaction or not. Returns a
   * table at any obstacle.
   */
  public @Nullable Object tryReadSlot(int hash) {
    Object slot = bias.tryLoad(hash, true, this);
    if (slot != this) {
      return slot;
    }
    TxSlots table = peek();
    return Accesses.tryReadVia(this, table, table.indexFor(hash));
  }

  /**
   * As {@link #tryReadSlot} outside a transaction, but waits out a write that has the stripe
   * locked. That write may have found the key free just before the caller reserved it.
   */
  public @Nullable Object tryReadSlotAfterWriter(int hash) {
    TxSlots table = peek();
    return Accesses.tryReadViaOutsideTransaction(this, table, table.indexFor(hash));
  }

  /** Called before an unlogged write to a stripe that is at {@code version}. */
  void restoreBiasNowAndThen(long version) {
    if ((version & (VERSIONS_PER_RESTORATION - 1)) == 0) {
      bias.tryRestore(this);
    }
  }
}
