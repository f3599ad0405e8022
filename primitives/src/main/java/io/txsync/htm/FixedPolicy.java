package io.txsync.htm;

import io.txsync.internal.Backoff;
import java.io.Serializable;

/** A number of attempts that ignores why they abort. */
record FixedPolicy(int attempts, boolean backsOff) implements RetryPolicy, Serializable {
  FixedPolicy {
    if (attempts < 1) {
      throw new IllegalArgumentException("attempts must be at least 1, not " + attempts);
    }
  }

  @Override
  public Attempts start(Class<?> site) {
    return new Attempts() {
      private int aborts;

      @Override
      public boolean shouldTry() {
        return aborts < attempts;
      }

      @Override
      public void aborted(int status) {
        aborts++;
        if (backsOff && shouldTry()) {
          Backoff.randomPause(aborts);
        }
      }
    };
  }

  @Override
  public String toString() {
    return backsOff ? "fixed(" + attempts + ")" : "gcc()";
  }
}
