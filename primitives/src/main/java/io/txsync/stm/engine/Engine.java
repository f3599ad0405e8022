package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfSlots;
import org.jspecify.annotations.Nullable;

/**
 * A concurrency-control algorithm. It must be opaque and serializable. One engine serves the whole
 * process; any but the default is found through {@link java.util.ServiceLoader}.
 *
 * <p>Besides transactions, an engine provides single accesses, each of which behaves as a whole
 * transaction without the cost of setting one up. The default methods are further short cuts, which
 * an engine need not offer.
 */
public interface Engine {
  /** The value of the {@code txsync.engine} system property that selects this engine. */
  String name();

  /** Returns a descriptor that one thread will use for one transaction after another. */
  Transaction newTransaction();

  /** Reads one numeric word. */
  long readBits(Location location, int index);

  /** Reads one reference word. */
  @Nullable Object readRef(Location location, int index);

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
   * Writes one word if it holds the expected value and no other thread is in the way. It must fail
   * while {@link SoleWriter#isAnotherThread}. The caller then falls back on a transaction.
   */
  boolean tryReplace(
      Location location,
      int index,
      long expectedBits,
      @Nullable Object expectedRef,
      long bits,
      @Nullable Object ref);

  /**
   * Whether the read at {@code position} is still true. It waits out, or answers false for, any
   * commit that has passed its first atomic update.
   */
  boolean confirms(ValueLog reads, int position);
}
