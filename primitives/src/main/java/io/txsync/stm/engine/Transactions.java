package io.txsync.stm.engine;

import java.lang.ref.Reference;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Runs atomic blocks, and lets a body act on its transaction. A method with a type parameter {@code
 * X} throws whatever the body does: the caller vouches that any checked exception is an {@code X}.
 */
public final class Transactions {
  private Transactions() {}

  /** Whether the calling thread is in a transaction, an always-abort one included. */
  public static boolean isActive() {
    return Descriptors.active() != null;
  }

  /**
   * Runs {@code body} as a transaction, or as a nested block of the current one.
   *
   * @param lock a lock that the caller has taken for a new transaction, and will release
   */
  public static <T extends @Nullable Object, X extends Exception> T run(
      Callable<T> body, @Nullable HeldLock lock) throws X {
    return Transactions.<Callable<T>, T, X>run(body, Callable::call, lock);
  }

  /** As {@link #run(Callable, HeldLock)}, for a body of any type. */
  public static <B, T extends @Nullable Object, X extends Exception> T run(
      B body, Invoker<B, T> invoker, @Nullable HeldLock lock) throws X {
    Transaction transaction = Descriptors.own();
    try {
      return transaction.active
          ? runNested(transaction, body, invoker)
          : runOutermost(transaction, body, invoker, lock);
    } catch (Throwable thrown) {
      if (transaction.dirty && !transaction.active && !transaction.stranded) {
        // There was no stack left to end the attempt, so this makes no call.
        synchronized (Stranded.MONITOR) {
          transaction.protocol.nextStranded = Stranded.first;
          Stranded.first = transaction.protocol;
        }
        transaction.stranded = true;
      }
      throw Transactions.<X>rethrow(thrown);
    } finally {
      Reference.reachabilityFence(transaction); // nothing else holds it strongly
    }
  }

  /** In a transaction, runs {@code first} or, if that retries, {@code second} in its place. */
  public static <T extends @Nullable Object, X extends Exception> T firstOf(
      Callable<? extends T> first, Callable<? extends T> second) throws X {
    Transaction transaction = current("orElse");
    int interruptMark = transaction.extras == null ? 0 : transaction.extras.patience.mark();
    try {
      return Transactions.<T, X>run(
          () -> {
            T result = first.call();
            transaction.checkpoint(0); // it may have swallowed its retry
            return result;
          },
          null);
    } catch (Throwable thrown) {
      if (transaction.doom != Event.RETRY) {
        throw thrown;
      }
      transaction.doom = null;
      discard(thrown);
      if (transaction.extras != null) {
        transaction.extras.patience.returnInterruptsSince(interruptMark);
      }
    }
    return Transactions.<T, X>run(second::call, null);
  }

  /** Dooms the attempt, to be run again after a change. Returns the error to throw. */
  public static Error retry() {
    return current("retry").abort(Event.RETRY);
  }

  /** Lets an interrupt end the wait of the retry that follows, or throws for one that has come. */
  public static void allowInterrupt() throws InterruptedException {
    current("retry").extras().patience.allowInterrupt();
  }

  /** Bounds the wait of the retry that follows, or returns false if the time is up. */
  public static boolean allowTimeout(long nanos) {
    return current("retry").extras().patience.allowTimeout(nanos);
  }

  /** Runs {@code hook} if the current block commits, or else if it does not. */
  public static void addHook(Runnable hook, boolean onCommit) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      throw outsideTransaction(onCommit ? "afterCommit" : "afterRollback");
    }
    // A scout has nothing to undo, and its thread may hold a place in the line of the hook's lock.
    if (!transaction.isScout()) {
      transaction.extras().hooks.add(hook, onCommit); // even if doomed: a rollback hook is then due
    }
  }

  /** Makes sure that the current attempt is the last, or ends one that has a {@link Leash}. */
  public static void becomeIrrevocable() {
    Transaction transaction = current("irrevocable");
    if (transaction.leash != null) {
      throw transaction.abort(Event.EXCEPTION);
    }
    SoleWriter.appoint(transaction);
  }

  /** Unlocks {@code lock} when the current attempt ends or, if it is starving, the transaction. */
  public static void holdUntilEnd(HeldLock lock) {
    Descriptors.own().extras().locks.add(lock);
  }

  /** Whether the caller is in an attempt that holds a lock until it ends, and may be abandoned. */
  public static boolean canBackOutOfLocks() {
    Transaction transaction = Descriptors.active();
    Extras extras = transaction == null ? null : transaction.extras;
    return extras != null && !extras.locks.isEmpty() && extras.soleWriter == null;
  }

  /** Dooms the current attempt and releases its locks. Returns the error to throw. */
  public static Error backOutOfLocks() {
    Transaction transaction = Descriptors.own();
    Error signal = transaction.abortForGood(Event.BACK_OUT);
    transaction.extras().releaseLocks();
    return signal;
  }

  /** Drops what an abandoned attempt threw, but not the interrupt that may have caused it. */
  static void discard(Throwable thrown) {
    if (thrown instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  private static <B, T extends @Nullable Object> T runOutermost(
      Transaction transaction, B body, Invoker<B, T> invoker, @Nullable HeldLock lock)
      throws Throwable {
    Aftermath.settleLeftovers(transaction);
    int round = 0;
    T result;
    while (true) {
      try {
        transaction.startAttempt(body.getClass(), null);
        result = invoker.invoke(body);
        transaction.commitAttempt();
        break;
      } catch (Throwable thrown) {
        transaction.active = false; // not in a method: this must happen even with no stack left
        round = Aftermath.ofFailure(transaction, thrown, lock, round);
      }
    }
    transaction.active = false;
    Aftermath.ofCommit(transaction, lock);
    return result;
  }

  private static <B, T extends @Nullable Object> T runNested(
      Transaction transaction, B body, Invoker<B, T> invoker) throws Exception {
    WriteSet writes = transaction.writes;
    int hookMark = transaction.extras == null ? 0 : transaction.extras.hooks.mark();
    int writeMark = writes.size();
    int undoMark = writes.undoSize();
    int enclosing = writes.openBlock();
    transaction.openBlocks++;
    try {
      T result = invoker.invoke(body);
      writes.closeBlock(enclosing);
      return result;
    } catch (Throwable thrown) {
      // The block's reads stay in the read set: whoever catches this has learned from them.
      writes.rollBack(writeMark, undoMark);
      writes.closeBlock(enclosing);
      if (transaction.extras != null) {
        transaction.extras.hooks.rollBack(hookMark);
      }
      throw thrown;
    } finally {
      transaction.openBlocks--;
    }
  }

  /** The caller's transaction, provided that it may go on. */
  private static Transaction current(String method) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      throw outsideTransaction(method);
    }
    transaction.checkpoint(1);
    return transaction;
  }

  private static IllegalStateException outsideTransaction(String method) {
    return new IllegalStateException(method + " was called outside a transaction");
  }

  @SuppressWarnings("unchecked") // erased, so it passes anything on as it is
  static <X extends Throwable> Error rethrow(Throwable thrown) throws X {
    throw (X) thrown;
  }
}
