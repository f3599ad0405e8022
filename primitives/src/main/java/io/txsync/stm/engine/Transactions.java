package io.txsync.stm.engine;

import io.txsync.internal.Backoff;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Runs atomic blocks, and knows which transaction a thread is in. */
public final class Transactions {
  /** An abort unwinds the stack and repeats the body: a microsecond, or some 500 reads. */
  private static final int ABORT_COST = 512;

  /**
   * Weak, so that an idle thread keeps neither its logs nor this class's loader alive. While a
   * transaction runs, the frame that started it holds the descriptor.
   */
  private static final ThreadLocal<@Nullable WeakReference<Transaction>> DESCRIPTOR =
      new ThreadLocal<>();

  private Transactions() {}

  /** Whether the calling thread is in a transaction, an always-abort one included. */
  public static boolean isActive() {
    return active() != null;
  }

  /** Runs {@code body} as a transaction, or as a nested block of the current one. */
  public static <T extends @Nullable Object> T run(Callable<T> body) throws Exception {
    Transaction transaction = descriptor();
    if (transaction.active) {
      return runNested(transaction, body);
    }
    try {
      return runOutermost(transaction, body);
    } finally {
      transaction.seniority.reset();
      transaction.releaseLocks();
      Reference.reachabilityFence(transaction);
    }
  }

  /**
   * Runs {@code unlock}, which must not throw, when the current attempt ends or, if the transaction
   * is starving, when that does.
   */
  public static void holdUntilEnd(Runnable unlock) {
    descriptor().holdUntilEnd(unlock);
  }

  /** Whether the calling thread is in a transaction that holds a lock until it ends. */
  public static boolean holdsLocks() {
    Transaction transaction = active();
    return transaction != null && transaction.holdsLocks();
  }

  /** Dooms the current attempt and releases its locks. Returns the error to throw. */
  public static Error backOutOfLocks() {
    Transaction transaction = descriptor();
    Error signal = transaction.abort();
    transaction.releaseLocks();
    return signal;
  }

  static @Nullable Transaction active() {
    Transaction transaction = existingDescriptor();
    return transaction != null && transaction.active ? transaction : null;
  }

  static Transaction descriptor() {
    Transaction transaction = existingDescriptor();
    if (transaction == null) {
      transaction = Engines.CURRENT.newTransaction();
      DESCRIPTOR.set(new WeakReference<>(transaction));
    }
    return transaction;
  }

  /** Drops what an abandoned attempt threw, but not the interrupt that may have caused it. */
  static void discard(Throwable thrown) {
    if (thrown instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  private static @Nullable Transaction existingDescriptor() {
    WeakReference<Transaction> reference = DESCRIPTOR.get();
    return reference == null ? null : reference.get();
  }

  private static <T extends @Nullable Object> T runOutermost(
      Transaction transaction, Callable<T> body) throws Exception {
    int round = 0;
    while (true) {
      try {
        transaction.startAttempt(null);
        T result = body.call();
        transaction.commitAttempt();
        return result;
      } catch (Throwable thrown) {
        if (!transaction.isDoomed()) {
          throw thrown; // the body saw a consistent state, so this is its real outcome
        }
        discard(thrown);
      } finally {
        transaction.active = false; // not in a method: this must happen even with no stack left
        transaction.finishAttempt();
      }
      transaction.seniority.setBack(ABORT_COST);
      if (!transaction.seniority.hasClaimed()) {
        // A starving transaction keeps its locks, or their other users could beat it for ever.
        transaction.releaseLocks();
        round = Backoff.idle(round);
      }
    }
  }

  private static <T extends @Nullable Object> T runNested(Transaction transaction, Callable<T> body)
      throws Exception {
    WriteSet.Savepoint savepoint = transaction.writes.savepoint();
    try {
      T result = body.call();
      transaction.writes.keep(savepoint);
      return result;
    } catch (Throwable thrown) {
      // The block's reads stay in the read set: whoever catches this has learned from them.
      transaction.writes.rollBack(savepoint);
      throw thrown;
    }
  }
}
