package io.txsync.stm.parts;

import io.txsync.stm.engine.Accesses;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Tables;
import org.jspecify.annotations.Nullable;

/**
 * The cell that holds a hash table's current slots. Slots that have been replaced must never be
 * written by a later transaction.
 *
 * @param <T> the type of the table
 */
@SuppressWarnings({"exports", "unchecked", "NullAway"}) // it only ever holds a T
public final class TxRoot<T extends TxSlots> extends Location.OfSlots {
  /** Starts with {@code table}. */
  public TxRoot(T table) {
    super(new Object[] {table});
  }

  /** Returns the current table. */
  public T get() {
    return (T) Accesses.readRef(this, 0);
  }

  /** Returns a recent table, by a racy read that joins no transaction. */
  public T estimate() {
    return (T) RawMemory.loadRef(this, 0);
  }

  /** Replaces the table. */
  public void set(T table) {
    Accesses.writeRef(this, 0, table);
  }

  /** Returns the current table's slot for {@code hash}, in one atomic step. */
  public @Nullable Object slot(int hash) {
    return Tables.readSlot(this, hash);
  }

  /**
   * Replaces that slot if it holds {@code expected}, and adds {@code change} to {@code count}, in
   * one atomic step. It may fail for any reason, and always does in a transaction.
   */
  public boolean tryReplace(
      int hash, @Nullable Object expected, @Nullable Object contents, TxCount count, int change) {
    return Tables.tryReplaceSlot(this, hash, expected, contents, count, change);
  }
}
