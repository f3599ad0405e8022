package io.txsync.htm;

import io.txsync.internal.Backoff;

/** Attempts that are spent according to the cause of each abort, as in HEURISTIC and TUNER. */
class Budget implements RetryPolicy.Attempts {
  /** Where both policies start. */
  static final int USUAL_ATTEMPTS = 5;

  /** What a capacity abort does to the attempts that are left. */
  enum OnCapacity {
    GIVE_UP,
    HALVE,
    DECREMENT
  }

  final OnCapacity onCapacity;

  /** The authors charge for no conflict at all, which lets two sections livelock. */
  private final int freeConflicts;

  private final boolean backsOff;
  private int left;
  private int conflicts;
  private boolean overflowed;

  Budget(int attempts, OnCapacity onCapacity, int freeConflicts, boolean backsOff) {
    this.freeConflicts = freeConflicts;
    this.backsOff = backsOff;
    this.left = attempts;
    this.onCapacity = onCapacity;
  }

  @Override
  public final boolean shouldTry() {
    return left > 0;
  }

  @Override
  public final void aborted(int status) {
    if (HtmStatus.has(status, HtmStatus.CAPACITY)) {
      overflowed = true;
      left =
          switch (onCapacity) {
            case GIVE_UP -> 0;
            case HALVE -> left / 2;
            case DECREMENT -> left - 1;
          };
    } else if (!HtmStatus.has(status, HtmStatus.CONFLICT | HtmStatus.RETRY)) {
      left--;
    } else {
      if (++conflicts > freeConflicts) {
        left--;
      }
      if (backsOff && shouldTry()) {
        Backoff.randomPause(conflicts);
      }
    }
  }

  final boolean hasOverflowed() {
    return overflowed;
  }
}
