package io.txsync.locks;

import java.util.function.BooleanSupplier;

/** Work that a queued thread does once it is close to the front of the line. */
interface Errand {
  /** Whether the thread has work to do at this distance from the holder; the first waiter is 1. */
  boolean isWantedAt(long distance);

  /**
   * Does some of the work, and tells whether it could. Never throws.
   *
   * @param holdsOthersUp asked now and then; true cuts the work short
   */
  boolean tryRun(BooleanSupplier holdsOthersUp);
}
