package io.txsync.stm.engine;

import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * {@link Partitions#tryWrite} for one slot of a hash table and its stripe's count. Given as a
 * lambda, that store is allocated whenever the JIT does not inline the call, and the garbage then
 * lies between the table's new entries.
 */
public final class SlotStores {
  /** Tells, under the stripe's lock, whether a key may be written. */
  public interface Guard {
    /** Whether no key with this hash is reserved, but by {@code own}. */
    boolean isFree(int hash, @Nullable Object own);
  }

  private SlotStores() {}

  /**
   * Sets the element and adds to the count, if the stripe is at {@code version}. It may fail. Some
   * readers take no look at the lock, so after a success the caller needs a full fence, which alone
   * orders the store before its later loads.
   */
  public static boolean tryStore(
      Stripe stripe,
      long version,
      @Nullable Object[] slots,
      int index,
      @Nullable Object contents,
      int change,
      Guard guard,
      int hash,
      @Nullable Object own) {
    if (!Partitions.tryLock(stripe, version, Partitions.LOCKED_WITHOUT_LOG)) {
      return false;
    }
    long next = version;
    try {
      if (Modes.any()
          || (Partitions.hasAttachments(stripe) && Partitions.needsAttention(stripe))
          || !guard.isFree(hash, own)) {
        return false;
      }
      next = VersionClock.versionAfter(version, VersionClock.read());
      VarHandle.storeStoreFence(); // no data store may become visible before the lock
      RawMemory.storeAndAdd(slots, index, contents, stripe, change);
      return true;
    } finally {
      try {
        Partitions.unlock(stripe, next);
      } catch (StackOverflowError noRoomForACall) {
        stripe.sequence = next;
      }
    }
  }
}
