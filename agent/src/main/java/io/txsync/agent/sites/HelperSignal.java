package io.txsync.agent.sites;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;

/**
 * Tells the callers of a method that returns with a lock held that this lock is contended. Only
 * they have the locals of the section, so they scout in its place.
 *
 * <p>The fields are racy. A lost update makes one call scout that would not have, or the reverse.
 */
final class HelperSignal {
  private static final MethodHandle DIVERTS = Handles.of(HelperSignal.class, "diverts");
  private static final MethodHandle TAKE = Handles.of(HelperSignal.class, "take");

  private boolean hasCallers;
  private boolean wasBusy;

  /** {@code (Object)boolean} for a caller's site: whether a call has found the lock busy lately. */
  MethodHandle subscribe() {
    hasCallers = true;
    return MethodHandles.dropArguments(TAKE.bindTo(this), 0, Object.class);
  }

  boolean hasCallers() {
    return hasCallers;
  }

  /** {@link #diverts} as {@code (Object)boolean}. */
  MethodHandle asTest(MethodHandle isBusy) {
    return MethodHandles.insertArguments(DIVERTS, 0, this, isBusy);
  }

  /** For the helper's own site: passes the lock's state on, unless it has to scout by itself. */
  boolean diverts(MethodHandle isBusy, Object lock) throws Throwable {
    if (hasCallers && !wasBusy && (boolean) isBusy.invokeExact(lock)) {
      wasBusy = true;
    }
    return hasCallers;
  }

  boolean take() {
    if (!wasBusy) {
      return false;
    }
    wasBusy = false;
    return true;
  }
}
