package io.txsync.stm.parts;

import io.txsync.stm.engine.Location;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.Snapshot;
import io.txsync.stm.runtime.Transactions;
import org.jspecify.annotations.Nullable;

/**
 * How a scan of a whole collection reads its cells. The scan is written once, and runs on any of:
 *
 * <pre>
 * ORDINARY   as any access does
 * UNLOGGED   in a transaction, with one log entry for each partition; any write to one conflicts
 * tryOpen    one instant of some partitions, outside a transaction, holding no writer up
 * </pre>
 *
 * The last is not tied to the thread, so the caller's code may run, and write, between reads.
 */
@SuppressWarnings("exports") // the collections only pass their own parts
public final class CellReader implements AutoCloseable {
  /** Reads as the caller's transaction or snapshot does. */
  public static final CellReader ORDINARY = new CellReader(null);

  /**
   * For a bulk change. It sees the transaction's own writes. An engine may log each word anyway.
   */
  public static final CellReader UNLOGGED = new CellReader(null);

  private final @Nullable Snapshot snapshot;

  private CellReader(@Nullable Snapshot snapshot) {
    this.snapshot = snapshot;
  }

  /**
   * Whether the caller is in {@code Stm.snapshot}, where no cell changes and no code is run again.
   */
  public static boolean isInSnapshot() {
    return Transactions.isInSnapshot();
  }

  /**
   * Opens a snapshot of counts and the nodes in their partitions. Nothing else may be read from it.
   * Returns null in a transaction, or if the engine has no snapshots.
   */
  public static @Nullable CellReader tryOpen(TxCount... partitions) {
    return tryOpenOver(partitions);
  }

  /** As {@link #tryOpen(TxCount...)}, for a hash table and any successor. */
  public static @Nullable CellReader tryOpen(
      TxRoot<?> root, TxSlots table, @Nullable TxSlots successor) {
    return successor == null ? tryOpenOver(root, table) : tryOpenOver(root, table, successor);
  }

  private static @Nullable CellReader tryOpenOver(Location... parts) {
    Snapshot snapshot = Snapshot.tryOpenOver(parts);
    return snapshot == null ? null : new CellReader(snapshot);
  }

  /** Lets go of what {@link #tryOpen} holds. */
  @Override
  public void close() {
    if (snapshot != null) {
      snapshot.close();
    }
  }

  @Nullable Object readRef(Location location, int index) {
    if (snapshot != null) {
      return snapshot.readRef(location, index);
    }
    return this == UNLOGGED
        ? Accesses.readRefUnlogged(location, index)
        : Accesses.readRef(location, index);
  }

  long readBits(Location location, int index) {
    return snapshot != null
        ? snapshot.readBits(location, index)
        : Accesses.readBits(location, index);
  }

  /** As {@link Accesses#readRefs}. */
  void readRefs(Location.OfRefs array, int from, @Nullable Object[] into, int count) {
    if (snapshot != null) {
      snapshot.readRefs(array, from, into, count);
    } else if (this == ORDINARY) {
      Accesses.readRefs(array, from, into, count);
    } else {
      for (int i = 0; i < count; i++) {
        into[i] = readRef(array, from + i);
      }
    }
  }
}
