package io.txsync.stm.parts;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.VarHandle;

/**
 * The cell that holds a hash table's current slots.
 *
 * @param <T> the type of the table
 */
@SuppressWarnings({"exports", "unchecked", "NullAway"}) // it only ever holds a T
public final class TxRoot<T extends TxSlots> extends Location.OfRef {
  /** Starts with {@code table}. */
  public TxRoot(T table) {
    super(table);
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
   * Reads the table as part of an {@link OptimisticRead} of one of its slots. A commit that
   * replaces it must write every stripe of the old one, unless all its slots lead elsewhere by
   * then. Then, if it is still the same after the slot's stamp was taken, the stamp vouches for
   * both.
   */
  public T peek() {
    T table = (T) RawMemory.loadRef(this, 0);
    VarHandle.acquireFence(); // with the writer's fence before its stores, publishes the table
    return table;
  }
}
