package io.txsync.stm.parts;

import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Lets a hash table's readers load a slot without a look at its stripe's lock, whose cache line
 * every writer of that stripe takes away.
 *
 * <p>An unlogged write changes one slot, and takes effect with that store. A logged commit takes
 * effect before its stores, so it revokes the bias while it holds its locks, before it validates.
 * Unlogged writers restore the bias now and then. The word thus changes once in hundreds of writes
 * at most, and not at all while only one kind of writer is at work.
 *
 * <pre>
 * slots                meaning
 * the root table's     no logged commit is under way
 * REVOKED              one may be
 * another empty array  the same, but its maker is checking that no stripe is locked
 * </pre>
 *
 * <p>A commit locks and then reads the word. A restorer changes the word and then reads the locks.
 * All four accesses are volatile, so one of the two sees the other.
 */
final class ReadBias {
  private static final VarHandle SLOTS =
      VarHandles.field(MethodHandles.lookup(), "slots", Object[].class);

  private static final @Nullable Object[] REVOKED = {};

  private volatile @Nullable Object[] slots;

  ReadBias(Location.OfRefs table) {
    this.slots = RawMemory.elementsOf(table);
  }

  /**
   * Returns a value that the slot for {@code hash} had during the call, or else {@code failure}.
   *
   * <p>The bias may be revoked and restored meanwhile: a commit that starts after the first load
   * has taken effect by the time that it stores. But one that replaces the table may store values
   * in the old one that nobody is to see, hence the second load.
   *
   * @param isExact as for {@link Accesses#allowsBareLoad}
   */
  @Nullable Object tryLoad(int hash, boolean isExact, Object failure) {
    @Nullable Object[] biased = slots;
    if (biased.length == 0 || !Accesses.allowsBareLoad(isExact)) {
      return failure;
    }
    Object slot = RawMemory.loadElement(biased, hash & (biased.length - 1));
    VarHandle.acquireFence(); // publishes the contents, and keeps the next load below this one
    return slots == biased ? slot : failure;
  }

  void revoke() {
    if (slots != REVOKED) {
      slots = REVOKED;
    }
  }

  /**
   * Restores the bias, if no stripe is locked and no commit comes in between. A successor's stripes
   * do not count: a reader that meets a forward looks at the locks.
   */
  void tryRestore(TxRoot<?> root) {
    @Nullable Object[] seen = slots;
    if (seen.length != 0) {
      return;
    }
    Object[] restoring = {}; // of its own, so that no other try can complete this one
    if (!SLOTS.compareAndSet(this, seen, restoring)) {
      return;
    }
    TxSlots table = root.peek();
    for (Stripe stripe : Partitions.stripesOf(table)) {
      if (Partitions.isLocked(Partitions.sequenceOf(stripe))) {
        return;
      }
    }
    if (root.peek() == table) {
      SLOTS.compareAndSet(this, restoring, RawMemory.elementsOf(table));
    }
  }
}
