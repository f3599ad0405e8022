package io.txsync.htm;

import java.io.Serializable;

/** See {@link RetryPolicy#heuristic}. */
record HeuristicPolicy() implements RetryPolicy, Serializable {
  /** So many in a row are a livelock, and not bad luck. */
  private static final int FREE_CONFLICTS = 32;

  @Override
  public Attempts start(Class<?> site) {
    return new Budget(Budget.USUAL_ATTEMPTS, Budget.OnCapacity.GIVE_UP, FREE_CONFLICTS, false);
  }

  @Override
  public String toString() {
    return "heuristic()";
  }
}
