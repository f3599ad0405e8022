package io.txsync.stm.engine;

import io.txsync.internal.Backoff;
import io.txsync.internal.Wait;
import org.jspecify.annotations.Nullable;

/**
 * What follows an attempt: cleaning up, running hooks and, before another attempt, waiting. The
 * thread is outside the transaction throughout.
 */
final class Aftermath {
  private Aftermath() {}

  /** Ends a transaction that has committed. Throws what a hook does. */
  static void ofCommit(Transaction transaction, @Nullable HeldLock lock) throws Throwable {
    transaction.tally.count(Event.COMMIT);
    Throwable failure = conclude(transaction, null);
    if (failure != null) {
      throw failure;
    }
    if (lock == null) {
      transaction.protocol.rest();
    }
  }

  /**
   * Returns when it is time for another attempt, or ends the transaction and throws its outcome.
   *
   * @param lock the lock of an outermost {@code lock.atomic}, held before and after
   * @param round how far back-off has got; the new value is returned
   */
  static int ofFailure(
      Transaction transaction, Throwable thrown, @Nullable HeldLock lock, int round)
      throws Throwable {
    Event doom = transaction.doom;
    Throwable outcome = thrown; // if not doomed, the body saw a consistent state
    if (doom == null) {
      transaction.tally.count(transaction.committed ? Event.COMMIT : Event.EXCEPTION);
    } else {
      try {
        transaction.tally.count(doom);
        Transactions.discard(thrown);
        return prepareRerun(transaction, doom, lock, round);
      } catch (Throwable failure) {
        outcome = failure;
      }
    }
    conclude(transaction, outcome);
    throw outcome;
  }

  /** Ends an attempt that had a leash, and is not counted. Throws what a hook does. */
  static void ofLeashed(Transaction transaction) {
    if (transaction.extras != null && !transaction.committed) {
      transaction.extras.patience.forgetAttempt();
    }
    Throwable failure = conclude(transaction, null);
    if (failure != null) {
      throw Transactions.<RuntimeException>rethrow(failure);
    }
  }

  /** Ends the thread's last transaction, if that ran out of stack before it could. */
  static void settleLeftovers(Transaction transaction) {
    if (transaction.extras != null) {
      conclude(transaction, null);
      Descriptors.adopt(transaction); // which may have disowned it
    }
  }

  /**
   * Lets go of everything, and then runs the hooks.
   *
   * @return {@code failure} or else what a hook threw, if anything
   */
  private static @Nullable Throwable conclude(
      Transaction transaction, @Nullable Throwable failure) {
    Extras extras = transaction.extras;
    if (extras != null) {
      transaction.extras = null;
      extras.admitWriters();
      extras.releaseLocks();
    }
    transaction.finishAttempt();
    if (transaction.seniority.reset()) {
      noteStarvation(transaction);
    }
    if (transaction.hasAged()) {
      Descriptors.disown();
    }
    return extras == null ? failure : extras.hooks.run(transaction.committed, failure);
  }

  /** The claim has been withdrawn by now, so no writer waits for the event. */
  private static void noteStarvation(Transaction transaction) {
    transaction.tally.count(Event.FALLBACK);
    if (Transaction.OBSERVABLE) {
      transaction.seniority.report(transaction.committed);
    }
  }

  private static int prepareRerun(
      Transaction transaction, Event doom, @Nullable HeldLock lock, int round) throws Throwable {
    transaction.end();
    if (Transaction.OBSERVABLE) {
      transaction.inquire();
    }
    if (transaction.extras == null && doom == Event.CONFLICT) {
      transaction.seniority.attemptLost();
      return backOff(transaction.seniority, round);
    }
    if (transaction.extras == null && doom == Event.HARDWARE_ABORT) {
      return round; // the hybrid has backed off as it saw fit
    }
    Extras extras = transaction.extras();
    if (extras.admitWriters() && doom == Event.RETRY) {
      throw new IllegalStateException("retry was called in an irrevocable transaction");
    }
    // Hooks, and locks that scout, may run transactions, which must not disturb this one's state.
    Descriptors.disown();
    try {
      return switch (doom) {
        case RETRY -> awaitChange(transaction, extras, lock);
        case SHUT_OUT -> awaitAdmission(transaction.seniority, extras, lock);
        default -> awaitNextRound(transaction.seniority, extras, round);
      };
    } finally {
      Descriptors.adopt(transaction);
    }
  }

  private static int awaitNextRound(Seniority seniority, Extras extras, int round)
      throws Throwable {
    seniority.attemptLost();
    if (!seniority.hasClaimed()) {
      // A starving transaction keeps its locks, or their other users could beat it for ever.
      extras.releaseLocks();
    }
    extras.abandonAttempt();
    return backOff(seniority, round);
  }

  private static int backOff(Seniority seniority, int round) {
    int nextRound = seniority.hasClaimed() ? round : Backoff.idle(round);
    Stranded.release(); // it may be what the attempt lost to
    seniority.attemptStarts();
    return nextRound;
  }

  private static int awaitChange(Transaction transaction, Extras extras, @Nullable HeldLock lock)
      throws Throwable {
    if (transaction.reads.size() == 0) {
      throw new IllegalStateException(
          "retry was called before any cell was read, so nothing could end the wait");
    }
    if (transaction.seniority.reset()) {
      noteStarvation(transaction);
    }
    Wait wait = extras.patience.terms();
    boolean sawInterrupt = extras.patience.sawInterrupt();
    boolean interruptHeldBack = false;
    try {
      if (!releaseAll(extras, lock)) {
        throw new IllegalStateException(
            "retry was called in lock.atomic by a thread that also holds that lock through lock(),"
                + " so it would sleep with the lock held");
      }
      extras.abandonAttempt();
      // An interrupt that the body has caught and retried after would end every wait at once.
      interruptHeldBack = sawInterrupt && Thread.interrupted();
      Sleeper.awaitChange(transaction, wait);
      return 0;
    } finally {
      if (interruptHeldBack) {
        Thread.currentThread().interrupt();
      }
      reacquire(lock);
    }
  }

  private static int awaitAdmission(Seniority seniority, Extras extras, @Nullable HeldLock lock)
      throws Throwable {
    try {
      releaseAll(extras, lock); // the irrevocable body may need them
      extras.abandonAttempt();
      seniority.shutOut();
      SoleWriter.awaitEnd();
      return 0;
    } finally {
      reacquire(lock);
    }
  }

  /** Tells whether the thread is left without a hold on any of the transaction's locks. */
  private static boolean releaseAll(Extras extras, @Nullable HeldLock lock) {
    if (lock != null) {
      extras.locks.add(0, lock);
    }
    return extras.releaseLocks();
  }

  private static void reacquire(@Nullable HeldLock lock) {
    if (lock != null) {
      lock.lock();
    }
  }
}
