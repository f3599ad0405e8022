package io.txsync.stm.parts;

import io.txsync.stm.engine.Accesses;

/**
 * Reads several cells with no transaction and no log, in the manner of {@code StampedLock}'s
 * optimistic read. Nothing that was peeked at may be used until {@link #isValid}, or a write that
 * takes the stamp, has confirmed it.
 */
public final class Glance {
  /** What {@link #start} returns in a transaction, or if the engine cannot glance. */
  public static final long NONE = Accesses.NO_GLANCE;

  private Glance() {}

  /** Returns a stamp, or {@link #NONE}. */
  public static long start() {
    return Accesses.startGlance();
  }

  /** Whether all peeks since {@code stamp} show one committed state. */
  public static boolean isValid(long stamp) {
    return Accesses.isUnchangedSince(stamp);
  }
}
