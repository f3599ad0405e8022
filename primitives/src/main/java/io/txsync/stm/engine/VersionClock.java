package io.txsync.stm.engine;

import io.txsync.internal.PaddedLong;

/**
 * The lazy clock that the partitions' versions follow, as in TL2's GV5. Writers only read it.
 *
 * <p>A writer reads it while it holds its locks, and unlocks above what it read. So once a reader
 * has seen the clock at some time, an unlocked partition whose version is no higher has not been
 * locked by any commit since.
 */
public final class VersionClock {
  /** Even, and only rises: by a few units for each read or commit at most, so it never wraps. */
  private static final PaddedLong TIME = new PaddedLong();

  private VersionClock() {}

  /** A volatile read. */
  public static long read() {
    return TIME.get();
  }

  /** The version of a partition after a commit that read {@code time} while it held the lock. */
  public static long versionAfter(long version, long time) {
    return Math.max(version, time) + 2;
  }

  /**
   * Returns a present time that is at least {@code version}.
   *
   * @param lead how many commits further to go, if the clock has to be raised at all
   */
  public static long advanceTo(long version, int lead) {
    long wanted = version + 2L * lead;
    while (true) {
      long time = TIME.get();
      if (time >= version) {
        return time;
      }
      if (TIME.compareAndSet(time, wanted)) {
        return wanted;
      }
    }
  }
}
