package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.HtmStatus;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.core.Attempt;
import io.txsync.htm.core.Elidable;
import io.txsync.htm.core.Subscribing;
import io.txsync.internal.Backoff;
import io.txsync.internal.events.Flight;
import io.txsync.stm.Stm;
import io.txsync.stm.TxCallable;
import io.txsync.stm.TxRunnable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code atomic} sections as best-effort transactions that only watch the lock. Everything
 * else, and a section that its policy has given up on, goes to the fallback lock.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
public abstract class ElidingLock extends ForwardingLock {
  final RetryPolicy policy;
  final TxLock fallback;
  final Htm htm;
  final Subscribing mode;

  private final Pins elidable;
  private final ElisionCounts counts = new ElisionCounts();

  ElidingLock(RetryPolicy policy, TxLock fallback, Htm htm, Subscribing mode) {
    super(mutexOf(Objects.requireNonNull(fallback, "fallback")));
    this.fallback = fallback;
    this.policy = Objects.requireNonNull(policy, "policy");
    this.htm = Objects.requireNonNull(htm, "htm");
    this.mode = mode;
    this.elidable = Pins.of(mutex);
  }

  /** The lock that is really taken: the fallback, or its own if that elides too. */
  private static OwnedLock mutexOf(TxLock fallback) {
    if (fallback instanceof ElidingLock eliding) {
      return eliding.mutex;
    }
    if (fallback instanceof OwnedLock owned) {
      return owned;
    }
    throw new IllegalArgumentException(
        "the fallback must be a TxSync lock; wrap any other in an AahtmMutex");
  }

  @Override
  public <T extends @Nullable Object, X extends Exception> T atomic(TxCallable<T, X> body)
      throws X {
    return run(Objects.requireNonNull(body, "body"), body.getClass());
  }

  @Override
  public <X extends Exception> void atomic(TxRunnable<X> body) throws X {
    this.<Boolean, X>run(OwnedLock.returningTrue(body), body.getClass());
  }

  @Override
  public LockStats stats() {
    LockStats taken = mutex.stats();
    return new LockStats(taken.acquisitions(), taken.scouts(), counts.read());
  }

  /** Returns the lock's identity, then {@code [Unlocked]} or {@code [Locked by thread NAME]}. */
  @Override
  public String toString() {
    return super.toString() + mutex.describeState();
  }

  private <T extends @Nullable Object, X extends Exception> T run(
      TxCallable<T, X> body, Class<?> site) throws X {
    if (Stm.inTransaction()) {
      return runNested(body);
    }
    if (mutex.isHeldByCurrentThread()) {
      return fallback.atomic(body);
    }
    RetryPolicy.Attempts attempts = policy.start(site);
    int tries = 0;
    int status = 0;
    while (attempts.shouldTry() && (!policy.waitsForLock() || awaitFree())) {
      Section<T> section = new Section<>(body);
      try {
        htm.begin(section);
      } finally {
        section.report(attempts); // even if a hook has thrown
      }
      tries++;
      status = section.status();
      if (status == HtmStatus.COMMITTED) {
        return section.result;
      }
    }
    counts.countFallback();
    try {
      if (Flight.isOn()) {
        Flight.elisionFallback(this, tries, tries == 0 ? null : HtmStatus.toString(status));
      }
      return fallback.atomic(body);
    } finally {
      attempts.finished(false);
    }
  }

  /** A software transaction has to commit in the end, so only a best-effort one elides. */
  private <T extends @Nullable Object, X extends Exception> T runNested(TxCallable<T, X> body)
      throws X {
    Attempt enclosing = Attempt.currentUnlessScouting();
    if (enclosing == null || mutex.isHeldByCurrentThread()) {
      return fallback.atomic(body);
    }
    // An exception from a torn state could be caught by the enclosing body, which is not sandboxed.
    elidable.subscribe(enclosing, mode == Subscribing.SANDBOXED ? Subscribing.LAZY : mode);
    return Stm.atomic(body);
  }

  /** Waits out the lemming effect. After some 3 ms, the lock's line is the better place to wait. */
  private boolean awaitFree() {
    for (int round = 0; Elidable.isHeld(elidable.version()); round++) {
      if (round > Backoff.LAST_ROUND) {
        return false;
      }
      Backoff.idle(round);
    }
    return true;
  }

  /** One attempt's body. Whatever it throws aborts it, and is thrown again under the lock. */
  private final class Section<T extends @Nullable Object> implements Runnable {
    private final TxCallable<T, ?> body;

    @SuppressWarnings("NullAway.Init") // read only after a commit
    T result;

    private @Nullable Attempt attempt;

    Section(TxCallable<T, ?> body) {
      this.body = body;
    }

    int status() {
      return attempt == null ? 0 : attempt.status();
    }

    void report(RetryPolicy.Attempts attempts) {
      counts.countAttempt(status());
      if (status() == HtmStatus.COMMITTED) {
        attempts.finished(true);
      } else {
        attempts.aborted(status());
      }
    }

    @Override
    public void run() {
      Attempt attempt = Objects.requireNonNull(Attempt.current());
      this.attempt = attempt;
      attempt.forbidEarlyCommit();
      elidable.subscribe(attempt, mode);
      try {
        result = body.call();
      } catch (Exception e) {
        if (e instanceof InterruptedException) {
          Thread.currentThread().interrupt(); // for the next run to find
        }
        throw attempt.fail(0);
      }
    }
  }
}
