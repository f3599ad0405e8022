package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfBits;
import io.txsync.stm.engine.Location.OfNode;
import io.txsync.stm.engine.Location.OfSlots;
import org.jspecify.annotations.Nullable;

/**
 * A concurrency-control algorithm and its shared metadata. It must be opaque and serializable. One
 * engine serves the whole process; see {@link Engines}.
 *
 * <p>The default methods are short cuts, which an engine need not offer. Each behaves as a whole
 * transaction without the cost of setting one up.
 */
public interface Engine {
  /** Returns what one thread will use for one transaction after another. */
  Protocol newProtocol(Transaction transaction);

  /**
   * Whether the read at {@code position} is still true. It waits out, or answers false for, any
   * commit to that word which has passed its last atomic update.
   */
  boolean confirms(ValueLog reads, int position);

  /** Returns a stamp for {@link #isStill}, before a racy read of one word. */
  default long stampOf(Location location, int index) {
    return 0;
  }

  /** Whether the word that the caller has read since {@link #stampOf} was its committed value. */
  default boolean isStill(Location location, int index, long stamp) {
    return false;
  }

  /** As {@link Tables#readSlot}, outside a transaction. */
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  default @Nullable Object readSlot(OfSlots root, int hash) {
    return Accesses.atomically(() -> Tables.readSlot(root, hash));
  }

  /** As {@link Tables#tryReplaceSlot}, provided that {@code table} is current. */
  default boolean tryReplaceSlot(
      OfSlots root,
      OfSlots table,
      int index,
      @Nullable Object expected,
      @Nullable Object contents,
      Location count,
      int change) {
    return false;
  }

  /** Returns a stamp for {@link #isUnchangedSince}, or {@link Accesses#NO_GLANCE}. */
  default long startGlance() {
    return Accesses.NO_GLANCE;
  }

  /** Whether the caller's racy reads since {@link #startGlance} all show one committed state. */
  default boolean isUnchangedSince(long stamp) {
    return false;
  }

  /**
   * Makes the stores of {@link Splices#trySplice} if memory is unchanged since the glance at {@code
   * stamp}. It must fail while {@link SoleWriter#isAnotherThread}.
   */
  default boolean trySplice(
      long stamp, OfNode before, OfNode node, OfNode after, int loop, OfBits count) {
    return false;
  }

  /**
   * Writes one word if it holds the expected value and no other thread is in the way. It must fail
   * while {@link SoleWriter#isAnotherThread}. The caller then falls back on a transaction.
   */
  default boolean tryReplace(
      Location location,
      int index,
      long expectedBits,
      @Nullable Object expectedRef,
      long bits,
      @Nullable Object ref) {
    return false;
  }
}
