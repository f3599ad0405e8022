package io.txsync.htm;

import java.io.Serializable;

/** See {@link RetryPolicy#heuristic}. */
record HeuristicPolicy() implements RetryPolicy, Serializable {
  @Override
  public Attempts start(Class<?> site) {
    return new Budget(Budget.USUAL_ATTEMPTS, Budget.OnCapacity.GIVE_UP);
  }

  @Override
  public String toString() {
    return "heuristic()";
  }
}
