package io.txsync.stm.parts;

import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Stripe;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes many slots of a table in one atomic step, with no transaction. It takes a stamp of every
 * stripe, buffers the writes in eleven bytes each, and stores them under all the stripes' locks. So
 * the user's code and all allocation come before the first lock.
 */
public final class SlotBatch {
  private final TxRoot<?> root;
  private final TxSlots table;
  private final Stamps stamps;

  /** What is added to each stripe's count. */
  private final int[] counts;

  /** With {@link #contents}, a hash table with linear probing. Null contents mark a free place. */
  private final int[] indexes;

  private final @Nullable Object[] contents;

  /**
   * Starts a batch of up to {@code size} writes, if stamps {@linkplain Stamps#areOffered are
   * offered}.
   */
  public SlotBatch(TxRoot<?> root, TxSlots table, int size) {
    int slots = Math.min(size, table.length());
    this.root = root;
    this.table = table;
    this.indexes = new int[slots + slots / 3 + 1]; // a quarter stays free, to keep probes short
    this.contents = new Object[indexes.length];
    this.stamps = Stamps.of(table);
    this.counts = new int[stamps.versions.length];
  }

  /**
   * Returns the slot for {@code hash}, as this batch has left it. Returns a table if the slot is
   * forwarded or its stripe has been written, and then the batch must be dropped.
   */
  public @Nullable Object slot(int hash) {
    int index = table.indexFor(hash);
    Object own = contents[placeOf(index)];
    if (own != null) {
      return own;
    }
    Object slot = table.peekSlot(hash);
    long stamp = stamps.versions[Partitions.stripeNumber(table, index)];
    return Partitions.validate(table.stripeFor(hash), stamp) ? slot : table;
  }

  /** Buffers a write of the slot for {@code hash}, which gains {@code added} entries. */
  public void setSlot(int hash, Object slot, int added) {
    int index = table.indexFor(hash);
    int place = placeOf(index);
    indexes[place] = index;
    contents[place] = slot;
    counts[Partitions.stripeNumber(table, index)] += added;
  }

  /**
   * Stores the writes, unless any key is reserved or anything else is in the way. Either way, this
   * batch is used up.
   *
   * @param areOtherReadsCurrent is asked under the locks, where a logged commit validates
   */
  public boolean tryCommit(Reservations reservations, BooleanSupplier areOtherReadsCurrent) {
    Stripe[] stripes = Partitions.stripesOf(table);
    return Partitions.tryWriteAll(
        stripes,
        stamps.versions,
        () -> {
          if (root.peek() != table || !reservations.isEmpty()) {
            return false;
          }
          root.bias.revoke(); // or a get could see one store, and the next get miss another
          VarHandle.storeStoreFence(); // a volatile store does not keep later ones below it
          if (!areOtherReadsCurrent.getAsBoolean()) {
            return false;
          }
          RawMemory.storeAndAdd(table, indexes, contents, stripes, counts);
          return true;
        });
  }

  /** The place of a slot's write, or else the free one for it. */
  private int placeOf(int index) {
    long hash = Integer.toUnsignedLong(index * RawMemory.SPREAD);
    int place = (int) ((hash * indexes.length) >>> Integer.SIZE);
    while (contents[place] != null && indexes[place] != index) {
      place = place + 1 == indexes.length ? 0 : place + 1;
    }
    return place;
  }
}
