package io.txsync.stm.runtime;

import io.txsync.internal.Backoff;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.OrphanedAttempts;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What follows an attempt: cleaning up, running hooks and, before another attempt, waiting. The
 * thread is outside the transaction throughout.
 */
final class Completion {
  private Completion() {}

  /** Ends a transaction that has committed. Throws what a hook does. */
  static void ofCommit(Transaction transaction) throws Throwable {
    if (!transaction.uncounted) {
      transaction.stats.count(Event.COMMIT);
    }
    Throwable failure = conclude(transaction, null);
    if (failure != null) {
      throw failure;
    }
  }

  /** As {@link #ofCommit}, for one that has used nothing but a few loose cells. */
  static void ofCommitInCells(Transaction transaction) {
    transaction.stats.count(Event.COMMIT);
    transaction.finishInCells();
    endStarvation(transaction); // of an earlier transaction, which had no stack for that
    Descriptors.retireIfAged(transaction);
  }

  /**
   * Returns when it is time for another attempt, or ends the transaction and throws its outcome.
   *
   * @param lock the lock of an outermost {@code lock.atomic}, held before and after
   * @param round how far back-off has got; the new value is returned
   */
  static int ofFailure(
      Transaction transaction,
      Throwable thrown,
      boolean fromBody,
      @Nullable HeldLock lock,
      int round)
      throws Throwable {
    if (fromBody && transaction.abortCause == null) {
      try {
        transaction.protocol.beforeThrow();
      } catch (AbortSignal | VirtualMachineError ignored) {
        // The attempt is marked as aborted, or else the body's own exception says more.
      }
    }
    Event abortCause = transaction.abortCause;
    Throwable outcome = thrown; // if not aborted, the body saw a consistent state
    if (abortCause == null) {
      transaction.stats.count(transaction.committed ? Event.COMMIT : Event.EXCEPTION);
    } else {
      try {
        transaction.stats.count(abortCause);
        Transactions.discard(thrown);
        return prepareRerun(transaction, abortCause, lock, round);
      } catch (Throwable failure) {
        outcome = failure;
      }
    }
    conclude(transaction, outcome);
    throw outcome;
  }

  /** Ends an attempt that was speculative, and is not counted. Throws what a hook does. */
  static void ofSpeculation(Transaction transaction) {
    if (transaction.extended != null && !transaction.committed) {
      transaction.extended.waitLimits.forgetAttempt();
    }
    Throwable failure = conclude(transaction, null);
    if (failure != null) {
      throw Transactions.<RuntimeException>rethrow(failure);
    }
  }

  /** Ends the thread's last transaction, if that ran out of stack before it could. */
  static void settleLeftovers(Transaction transaction) {
    if (transaction.extended != null && !transaction.resumesAttempt) {
      // Its hooks may run transactions, which must not replace the descriptor that the caller
      // holds.
      ExtendedState extended = Objects.requireNonNull(release(transaction));
      try {
        Suspension.suspend(transaction);
        extended.hooks.run(transaction.committed, null);
      } finally {
        transaction.delegate = null;
      }
    }
  }

  /**
   * Lets go of everything, and then runs the hooks.
   *
   * @return {@code failure} or else what a hook threw, if anything
   */
  private static @Nullable Throwable conclude(
      Transaction transaction, @Nullable Throwable failure) {
    ExtendedState extended = release(transaction);
    Descriptors.retireIfAged(transaction);
    return extended == null ? failure : extended.hooks.run(transaction.committed, failure);
  }

  /** Lets go of everything, and returns the state that holds the hooks. */
  private static @Nullable ExtendedState release(Transaction transaction) {
    ExtendedState extended = transaction.extended;
    if (extended == null) {
      transaction.finishAttempt();
      endStarvation(transaction);
      return null;
    }
    transaction.extended = null;
    try {
      extended.admitWriters();
      extended.releaseLocks();
      transaction.finishAttempt();
      endStarvation(transaction);
      extended.releaseKeys();
    } catch (StackOverflowError noRoom) {
      transaction.extended = extended; // for settleLeftovers
      throw noRoom;
    }
    return extended;
  }

  private static void endStarvation(Transaction transaction) {
    if (transaction.guard.reset(transaction.committed)) {
      transaction.stats.count(Event.FALLBACK);
    }
  }

  private static int prepareRerun(
      Transaction transaction, Event abortCause, @Nullable HeldLock lock, int round)
      throws Throwable {
    transaction.end();
    if (Transaction.OBSERVABLE) {
      transaction.openTrace();
    }
    if (transaction.extended == null && abortCause == Event.CONFLICT) {
      transaction.guard.attemptLost();
      return backOff(transaction.guard, round);
    }
    if (transaction.extended == null && abortCause == Event.HARDWARE_ABORT) {
      return round; // the hybrid has backed off as it saw fit
    }
    ExtendedState extended = transaction.extended();
    if (extended.admitWriters() && abortCause == Event.RETRY) {
      throw new IllegalStateException("retry was called in an irrevocable transaction");
    }
    // Hooks, and locks that scout, may run transactions, which must not disturb this one's state.
    try {
      Suspension.suspend(transaction);
      return switch (abortCause) {
        case RETRY -> awaitChange(transaction, extended, lock);
        case SHUT_OUT -> awaitAdmission(transaction, extended, lock);
        default -> awaitNextRound(transaction.guard, extended, round);
      };
    } finally {
      transaction.delegate = null;
    }
  }

  private static int awaitNextRound(StarvationGuard guard, ExtendedState extended, int round)
      throws Throwable {
    guard.attemptLost();
    if (!guard.isStarving()) {
      // A starving transaction keeps its locks, or their other users could beat it for ever.
      extended.releaseLocks();
    }
    extended.abandonAttempt();
    return backOff(guard, round);
  }

  private static int backOff(StarvationGuard guard, int round) {
    int nextRound = guard.skipsBackOff() ? round : Backoff.idle(round);
    OrphanedAttempts.release(); // it may be what the attempt lost to
    guard.attemptStarts();
    return nextRound;
  }

  private static int awaitChange(
      Transaction transaction, ExtendedState extended, @Nullable HeldLock lock) throws Throwable {
    if (transaction.reads.size() == 0) {
      throw new IllegalStateException(
          "retry was called before any cell was read, so nothing could end the wait");
    }
    if (extended.wholePartitions != null && extended.wholePartitions.switchOff()) {
      extended.abandonAttempt();
      return 0; // only the words of the rerun's log can be watched
    }
    endStarvation(transaction);
    extended.releaseKeys();
    if (IrrevocabilityToken.isThisThread() && !extended.waitLimits.hasTimeout()) {
      throw new IllegalStateException(
          "retry was called while this thread's irrevocable transaction is suspended, so no other thread could end the wait");
    }
    Wait wait = extended.waitLimits.terms();
    boolean sawInterrupt = extended.waitLimits.sawInterrupt();
    boolean interruptHeldBack = false;
    boolean free = releaseAll(extended, lock);
    try {
      if (!free || (lock != null && lock.isHeldByCurrentThread())) {
        throw new IllegalStateException(
            "retry was called in lock.atomic by a thread that also holds that lock through lock(),"
                + " so it would sleep with the lock held");
      }
      extended.abandonAttempt();
      // An interrupt that the body has caught and retried after would end every wait at once.
      interruptHeldBack = sawInterrupt && Thread.interrupted();
      Scratch.drop(transaction);
      RetryWaiter.awaitChange(transaction, wait);
      return 0;
    } finally {
      if (interruptHeldBack) {
        Thread.currentThread().interrupt();
      }
      reacquire(lock);
    }
  }

  private static int awaitAdmission(
      Transaction transaction, ExtendedState extended, @Nullable HeldLock lock) throws Throwable {
    releaseAll(extended, lock); // the irrevocable body may need them
    try {
      extended.abandonAttempt();
      transaction.guard.shutOut();
      IrrevocabilityToken.awaitRelease(transaction.commitTerms());
      return 0;
    } finally {
      reacquire(lock);
    }
  }

  /**
   * As {@link ExtendedState#releaseLocksBut}, and gives up one hold of {@code lock} too, unless it
   * throws.
   */
  private static boolean releaseAll(ExtendedState extended, @Nullable HeldLock lock) {
    boolean free = extended.releaseLocksBut(lock);
    if (lock != null) {
      lock.unlock();
    }
    return free;
  }

  private static void reacquire(@Nullable HeldLock lock) {
    if (lock != null) {
      lock.lock();
    }
  }
}
