package io.txsync.stm.runtime;

import io.txsync.internal.Wait;

/**
 * What, besides a change, ends one transaction's waits. A wait that is cut short only reruns the
 * body; it is the call that asked for the wait which then throws or returns.
 */
final class WaitLimits {
  private static final long FOR_EVER = Long.MAX_VALUE;

  /** A first lease of priority, and no more than a timed park may overshoot anyway. */
  private static final long MIN_COMMIT_WAIT_NANOS = 1_000_000;

  /** When the transaction first waited or asked for a timeout. All its timeouts count from then. */
  private long origin;

  private boolean hasOrigin;

  /** The shortest timeout of this attempt's retries; there are several with {@code orElse}. */
  private long timeoutNanos = FOR_EVER;

  private boolean interruptible;

  /** How often this attempt has turned the thread's interrupt into an exception. */
  private int interruptsTaken;

  /** Whether it has done so at all, in an alternative that was rolled back or elsewhere. */
  private boolean sawInterrupt;

  /** Whether a timed call has waited out its time behind a starving transaction. */
  boolean heldOff;

  void allowInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      interruptsTaken++;
      sawInterrupt = true;
      throw new InterruptedException();
    }
    interruptible = true;
  }

  /** Whether {@code nanos} have yet to pass; if so, they bound the next wait. */
  boolean allowTimeout(long nanos) {
    if (elapsedNanos() >= nanos) {
      return false;
    }
    timeoutNanos = Math.min(timeoutNanos, nanos);
    return true;
  }

  /** The terms on which this attempt asked to wait. */
  Wait terms() {
    heldOff = false;
    long elapsed = elapsedNanos();
    if (timeoutNanos != FOR_EVER) {
      return Wait.forNanos(timeoutNanos - elapsed);
    }
    return interruptible ? Wait.interruptibly() : Wait.uninterruptibly();
  }

  /**
   * The terms of a wait to commit, for a call with this timeout. Even a call that has no time left
   * sits out a brief priority, as it would a lock in the JDK's classes, and does not fail for that.
   */
  Wait termsWithin(long nanos) {
    return nanos == FOR_EVER
        ? Wait.interruptibly()
        : Wait.forNanos(Math.max(nanos - elapsedNanos(), MIN_COMMIT_WAIT_NANOS));
  }

  boolean hasTimeout() {
    return timeoutNanos != FOR_EVER;
  }

  boolean sawInterrupt() {
    return sawInterrupt;
  }

  /** A mark for {@link #returnInterruptsSince}. */
  int mark() {
    return interruptsTaken;
  }

  /** Code that was abandoned may have caught an interrupt, which its successor is owed. */
  void returnInterruptsSince(int mark) {
    if (interruptsTaken > mark) {
      Thread.currentThread().interrupt();
    }
    interruptsTaken = mark;
  }

  /** Forgets an abandoned attempt. */
  void forgetAttempt() {
    returnInterruptsSince(0);
    sawInterrupt = false;
    interruptible = false;
    timeoutNanos = FOR_EVER;
  }

  private long elapsedNanos() {
    long now = System.nanoTime();
    if (!hasOrigin) {
      hasOrigin = true;
      origin = now;
    }
    return now - origin;
  }
}
