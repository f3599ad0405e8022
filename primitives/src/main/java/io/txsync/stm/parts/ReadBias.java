package io.txsync.stm.parts;

import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;

/**
 * Tells a hash table's readers whether they may load a slot without a look at its stripe's lock,
 * whose cache line every writer of that stripe takes away.
 *
 * <p>An unlogged write changes one slot, and takes effect with that store. A logged commit takes
 * effect before its stores, so it revokes the bias while it holds its locks, before it validates.
 * Unlogged writers restore the bias now and then. The word thus changes once in hundreds of writes
 * at most, and not at all while only one kind of writer is at work.
 *
 * <pre>
 * low bits   meaning; the other bits count the restorations
 * BIASED     no logged commit is under way
 * REVOKED    one may be
 * RESTORING  the same, but a thread is checking that no stripe is locked
 * </pre>
 *
 * <p>A commit locks and then reads the word. A restorer changes the word and then reads the locks.
 * All four accesses are volatile, so one of the two sees the other.
 */
final class ReadBias {
  private static final VarHandle STATE =
      VarHandles.field(MethodHandles.lookup(), "state", long.class);

  private static final long BIASED = 0;
  private static final long REVOKED = 1;
  private static final long RESTORING = 2;
  private static final long LOW_BITS = 3;

  private volatile long state = BIASED;

  /** If this is {@linkplain #isBiased biased}, and the same after a load, that load is good. */
  long state() {
    return state;
  }

  static boolean isBiased(long state) {
    return (state & LOW_BITS) == BIASED;
  }

  void revoke() {
    long seen = state;
    while ((seen & LOW_BITS) != REVOKED
        && !STATE.compareAndSet(this, seen, (seen & ~LOW_BITS) | REVOKED)) {
      seen = state;
    }
  }

  /**
   * Restores the bias, if {@code noStripeIsLocked} and no commit comes in between. Each try takes a
   * new count, so that it cannot complete another's.
   */
  void tryRestore(BooleanSupplier noStripeIsLocked) {
    long seen = state;
    long next = (seen | LOW_BITS) + 1;
    if (!isBiased(seen)
        && STATE.compareAndSet(this, seen, next | RESTORING)
        && noStripeIsLocked.getAsBoolean()) {
      STATE.compareAndSet(this, next | RESTORING, next | BIASED);
    }
  }
}
