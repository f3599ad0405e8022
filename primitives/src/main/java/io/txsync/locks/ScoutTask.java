package io.txsync.locks;

import java.util.function.BooleanSupplier;

/** What a waiter may do in place of pausing. It is all that the algorithms know of scouting. */
interface ScoutTask {
  /** The task of a thread that has no scout, or whose lock does not scout while it waits. */
  ScoutTask NONE = new ScoutTask() {};

  /** Whether the thread has a scout to run at this distance from the holder. */
  default boolean isWantedAt(long distance) {
    return false;
  }

  /**
   * Runs the scout once, if it has tries left and the policy lets it; tells which. Whatever the
   * scout throws is dropped.
   *
   * @param holdsOthersUp asked now and then; true cuts the scout short
   */
  default boolean tryRun(BooleanSupplier holdsOthersUp) {
    return false;
  }

  /** As {@link #tryRun(BooleanSupplier)}, for a thread that has no place in a queue. */
  default boolean tryRun() {
    return false;
  }
}
