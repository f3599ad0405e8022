package io.txsync.htm;

import java.io.Serializable;
import java.util.Objects;

/** A policy without its wait for the lock. */
record Impatient(RetryPolicy policy) implements RetryPolicy, Serializable {
  Impatient {
    Objects.requireNonNull(policy, "policy");
  }

  @Override
  public Attempts start(Class<?> site) {
    return policy.start(site);
  }

  @Override
  public boolean waitsForLock() {
    return false;
  }

  @Override
  public String toString() {
    return policy + ".withoutLemmingWait()";
  }
}
