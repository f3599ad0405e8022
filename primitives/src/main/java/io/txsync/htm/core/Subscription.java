package io.txsync.htm.core;

import io.txsync.htm.HtmStatus;
import io.txsync.internal.Backoff;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One attempt's watch on one lock (Dalessandro et al., "Hybrid NOrec", Figures 4 and 5).
 *
 * <p>The lock's version serves as a sequence lock over its holders' sections. A load that falls
 * between two sights of the same even version saw no section in progress; and the engine has
 * checked that the load is consistent with all the earlier ones.
 */
final class Subscription {
  /** The rounds of {@link Backoff} that spin or yield. An open transaction is not worth a sleep. */
  private static final int MAX_WAIT_ROUNDS = 12;

  final Elidable lock;
  final Subscribing mode;
  final @Nullable Subscription next;
  private final Attempt attempt;

  /** The last version at which the lock was seen free, or -1. */
  private long seen;

  Subscription(Attempt attempt, Elidable lock, Subscribing mode, @Nullable Subscription next) {
    this.attempt = attempt;
    this.lock = lock;
    this.mode = mode;
    this.next = next;
    long version = lock.version();
    if (mode == Subscribing.EAGER && Elidable.isHeld(version)) {
      throw lockHeld();
    }
    this.seen = Elidable.isHeld(version) ? -1 : version;
  }

  /** Whether the value just loaded may be used; if not, it is to be loaded again. */
  boolean acceptsLoad() {
    if (mode == Subscribing.SANDBOXED || isUntaken()) {
      return true;
    }
    if (mode == Subscribing.EAGER) {
      throw taken();
    }
    attempt.step();
    for (int round = 0; Elidable.isHeld(lock.version()) && round < MAX_WAIT_ROUNDS; round++) {
      Backoff.idle(round);
    }
    requireFree();
    return false;
  }

  void requireFree() {
    if (mode == Subscribing.EAGER) {
      requireUntaken();
      return;
    }
    long version = lock.version();
    if (Elidable.isHeld(version)) {
      throw lockHeld();
    }
    seen = version;
  }

  /** Aborts if the lock has been taken since it was last seen free. */
  void requireUntaken() {
    if (!isUntaken()) {
      throw taken();
    }
  }

  private boolean isUntaken() {
    VarHandle.acquireFence(); // the section's loads may not move below the next one
    return lock.version() == seen;
  }

  private Error lockHeld() {
    return attempt.fail(HtmStatus.explicit(HtmStatus.LOCK_HELD));
  }

  /** In hardware, the holder's write to the lock word is a conflict like any other. */
  private Error taken() {
    return attempt.fail(HtmStatus.CONFLICT | HtmStatus.RETRY);
  }
}
