package io.txsync.htm.core;

import io.txsync.htm.HtmStatus;
import io.txsync.stm.engine.Event;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.SpeculationControl;
import io.txsync.stm.runtime.Speculations;
import org.jspecify.annotations.Nullable;

/**
 * One best-effort transaction: its nesting, its status, and the locks that it elides. A back end
 * adds its reasons to abort, in {@link #beforeAccess} and {@link #beforeCommit}.
 */
public abstract class Attempt extends SpeculationControl {
  /** Stands for the timer interrupt, which ends any hardware transaction after milliseconds. */
  private static final int MAX_STEPS = 1 << 20;

  /** Not the status of any abort. */
  private static final int UNKNOWN = HtmStatus.COMMITTED;

  private final boolean alwaysAbort;
  private int stepsLeft = MAX_STEPS;
  private int depth;

  /** Whether an always-abort transaction has been nested in this one. */
  private boolean tainted;

  private boolean earlyCommitForbidden;
  private boolean committed;

  /** The first reason to abort, unless the engine found it. */
  private int status = UNKNOWN;

  private boolean abortedInNested;
  private @Nullable Subscription subscriptions;

  /** For back ends. */
  protected Attempt(boolean alwaysAbort) {
    this.alwaysAbort = alwaysAbort;
  }

  /** The calling thread's attempt, if it is in one. */
  public static @Nullable Attempt current() {
    return Speculations.currentControl() instanceof Attempt attempt ? attempt : null;
  }

  /** As {@link #current}, but null in a scout, for which locks only pretend. */
  public static @Nullable Attempt currentUnlessScouting() {
    Attempt attempt = current();
    return attempt == null || Scouts.isActive() ? null : attempt;
  }

  /** Makes this attempt respect the holders of {@code lock}, as if it held the lock itself. */
  public final void subscribe(Elidable lock, Subscribing mode) {
    step();
    for (Subscription each = subscriptions; each != null; each = each.next) {
      if (each.lock == lock && each.mode == mode) {
        return;
      }
    }
    subscriptions = new Subscription(this, lock, mode, subscriptions);
  }

  /** Whether this attempt stands in for holding {@code lock}. */
  public final boolean elides(Elidable lock) {
    for (Subscription each = subscriptions; each != null; each = each.next) {
      if (each.lock == lock) {
        return true;
      }
    }
    return false;
  }

  /**
   * Aborts the attempt with {@code abortStatus}, unless it is aborted already. Throw the result.
   */
  public final Error fail(int abortStatus) {
    if (!isAborted() || isRetrying()) {
      status = abortStatus;
    }
    return abort();
  }

  /** Makes {@code Htm.commit} abort, where it would leave a section running with no lock. */
  public final void forbidEarlyCommit() {
    earlyCommitForbidden = true;
  }

  /** The outcome of an attempt that has ended. */
  public final int status() {
    if (committed) {
      return HtmStatus.COMMITTED;
    }
    return (status == UNKNOWN ? 0 : status) | (abortedInNested ? HtmStatus.NESTED : 0);
  }

  /** The last chance to {@link #fail}. */
  protected abstract void beforeCommit();

  /** Called at every step that is not an access. May {@link #fail}. */
  protected void beforeOtherStep() {}

  /** Lets go of what the back end holds for this attempt. */
  protected void release() {}

  @Override
  protected final boolean isScout() {
    return alwaysAbort;
  }

  @Override
  protected final boolean allows(int steps) {
    stepsLeft -= steps;
    if (stepsLeft < 0 && !isAborted()) {
      status = 0;
    }
    return stepsLeft >= 0;
  }

  @Override
  protected final boolean acceptsLoad() {
    boolean accepted = true;
    for (Subscription each = subscriptions; each != null; each = each.next) {
      accepted &= each.acceptsLoad();
    }
    return accepted;
  }

  @Override
  protected final void commit() {
    if (writeCount() == 0) {
      confirmReads(false);
      publish();
    } else {
      publishPinning(subscriptions);
    }
  }

  @Override
  protected final void end(boolean tookEffect, @Nullable Event abortCause) {
    committed = tookEffect;
    if (status == UNKNOWN && abortCause == Event.CONFLICT) {
      status = HtmStatus.CONFLICT | HtmStatus.RETRY;
    } else if (status == UNKNOWN && abortCause == Event.SHUT_OUT) {
      status = HtmStatus.CONFLICT; // an irrevocable block does I/O, so it will not end soon
    }
    release();
  }

  final boolean cannotCommit() {
    return alwaysAbort || tainted;
  }

  final int runOutermost(Runnable body) {
    boolean interrupted = Thread.currentThread().isInterrupted();
    try {
      Speculations.run(this, () -> runLevel(body));
    } finally {
      release(); // in case it never started
      if (interrupted && !committed) {
        Thread.currentThread().interrupt(); // in case the body cleared it
      }
    }
    return status();
  }

  final void runNested(Runnable body, boolean isAlwaysAbort) {
    step();
    tainted |= isAlwaysAbort;
    try {
      runLevel(body);
    } catch (Throwable thrown) {
      if (!committed) {
        abortedInNested |= depth > 1;
        Error unused = fail(0); // even if the enclosing body catches this
      }
      throw thrown;
    }
  }

  final void commitExplicitly() {
    if (depth == 1 && earlyCommitForbidden) {
      throw fail(0);
    }
    closeLevel();
  }

  /** Counts a step that is not an access, and throws if the attempt must not go on. */
  final void step() {
    if (isAborted() || !allows(1)) {
      throw unwind();
    }
    beforeOtherStep();
  }

  /** Aborts unless all that was read is current, and shows no part of a lock holder's section. */
  final void requireConsistency() {
    step();
    confirmReads(true);
  }

  private void runLevel(Runnable body) {
    int level = ++depth;
    body.run();
    if (depth >= level) {
      closeLevel();
    }
  }

  private void closeLevel() {
    step();
    if (depth == 1) {
      beforeCommit();
      if (cannotCommit()) {
        throw fail(0);
      }
      Speculations.commit();
    }
    depth--;
  }

  /** Finds a moment at which every lock is free and, where that is in doubt, every read current. */
  private void confirmReads(boolean alwaysValidate) {
    boolean inDoubt = alwaysValidate;
    for (Subscription each = subscriptions; each != null; each = each.next) {
      each.requireFree();
      inDoubt |= each.mode == Subscribing.SANDBOXED;
    }
    if (inDoubt) {
      validate();
      for (Subscription each = subscriptions; each != null; each = each.next) {
        each.requireUntaken();
      }
    }
  }

  /** The engine checks the reads as it commits, which is while every lock is free and pinned. */
  private void publishPinning(@Nullable Subscription subscription) {
    if (subscription == null) {
      publish();
      return;
    }
    subscription.requireFree(); // first, so that a new holder waits for no more pins than it found
    subscription.lock.pin();
    try {
      subscription.requireFree();
      publishPinning(subscription.next);
    } finally {
      subscription.lock.unpin();
    }
  }
}
