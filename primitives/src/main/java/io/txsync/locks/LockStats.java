package io.txsync.locks;

/**
 * What one lock has done since it was created. The counts are read one by one, so they may disagree
 * slightly while the lock is in use. Those of transactions are 0 unless the lock elides.
 */
public final class LockStats {
  private final long acquisitions;
  private final long scouts;
  private final Elisions elisions;

  /** The outcomes of a lock's transactions. */
  record Elisions(
      long commits, long conflicts, long overflows, long explicit, long other, long fallbacks) {
    static final Elisions NONE = new Elisions(0, 0, 0, 0, 0, 0);
  }

  LockStats(long acquisitions, long scouts, Elisions elisions) {
    this.acquisitions = acquisitions;
    this.scouts = scouts;
    this.elisions = elisions;
  }

  /**
   * Returns how often the lock was really taken: after a condition wait too, but not re-entered.
   */
  public long acquisitions() {
    return acquisitions;
  }

  /** Returns how many scouts the lock has run, for threads that are no longer waiting. */
  public long scouts() {
    return scouts;
  }

  /** Returns how many sections committed without taking the lock. */
  public long commits() {
    return elisions.commits();
  }

  /** Returns how many attempts at that aborted, whatever the cause. */
  public long aborts() {
    return conflictAborts() + capacityAborts() + explicitAborts() + otherAborts();
  }

  /** Returns the aborts by a conflict, which for an eager subscriber includes an acquisition. */
  public long conflictAborts() {
    return elisions.conflicts();
  }

  /** Returns the aborts of sections that did not fit. */
  public long capacityAborts() {
    return elisions.overflows();
  }

  /** Returns the aborts of sections that found the lock held, or called {@code Htm.abort}. */
  public long explicitAborts() {
    return elisions.explicit();
  }

  /** Returns the other aborts: by an exception, a retry, or the back end's whim. */
  public long otherAborts() {
    return elisions.other();
  }

  /** Returns how many sections could have been elided, but took the lock. */
  public long fallbacks() {
    return elisions.fallbacks();
  }

  @Override
  public String toString() {
    return ("acquisitions=%s, scouts=%s, commits=%s, aborts=%s (conflict=%s, capacity=%s,"
            + " explicit=%s, other=%s), fallbacks=%s")
        .formatted(
            acquisitions,
            scouts,
            commits(),
            aborts(),
            conflictAborts(),
            capacityAborts(),
            explicitAborts(),
            otherAborts(),
            fallbacks());
  }
}
