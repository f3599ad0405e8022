package io.txsync.htm;

import io.txsync.internal.Threads;
import java.io.Serializable;
import java.util.concurrent.ThreadLocalRandom;

/** A number of attempts that ignores why they abort. */
record FixedPolicy(int attempts, boolean backsOff) implements RetryPolicy, Serializable {
  /** About the length of a short section, which the rival needs to finish. */
  private static final long FIRST_BACK_OFF_NANOS = 250;

  /** Up to 16 microseconds. Beyond that, waiting for the lock would be cheaper. */
  private static final int MAX_DOUBLINGS = 6;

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
        long limit = FIRST_BACK_OFF_NANOS << Math.min(aborts, MAX_DOUBLINGS);
        aborts++;
        if (backsOff && shouldTry() && Threads.spinningCanHelp()) {
          Threads.spinFor(ThreadLocalRandom.current().nextLong(limit));
        }
      }
    };
  }

  @Override
  public String toString() {
    return backsOff ? "fixed(" + attempts + ")" : "gcc()";
  }
}
