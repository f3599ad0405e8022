package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.spi.InScout;
import io.txsync.internal.spi.StandIns;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.OrphanedAttempts;
import io.txsync.stm.log.WriteSet;
import io.txsync.stm.standin.AgentStandIns;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Runs atomic blocks, and lets a body act on its transaction. A method with a type parameter {@code
 * X} throws whatever the body does: the caller vouches that any checked exception is an {@code X}.
 */
@StandIns(AgentStandIns.class)
public final class Transactions {
  private Transactions() {}

  /** Whether the calling thread is in a transaction, an always-abort one included. */
  public static boolean isActive() {
    Transaction transaction = Descriptors.isIdle() ? null : Descriptors.active();
    return transaction != null && !ForeignCode.isCaller(transaction);
  }

  /** As {@link #isActive} with no walk of the stack, and false where that would take one. */
  public static boolean ownsEveryRead() {
    Transaction transaction = Descriptors.active();
    return transaction != null
        && (transaction.function == null || transaction.function.level != transaction.openBlocks);
  }

  /** Whether the calling thread has an irrevocable transaction, suspended or not. */
  public static boolean shutsOthersOut() {
    return IrrevocabilityToken.isThisThread();
  }

  /** The last that {@link #declare} was given by a block that may yet commit. */
  public static @Nullable WriteIntent latestIntent() {
    return Descriptors.own().intents;
  }

  /** Notes that the current block writes a key of a map. */
  public static void declare(WriteIntent intent) {
    Transaction transaction = Descriptors.own();
    transaction.useLogs();
    intent.previous = transaction.intents;
    transaction.intents = intent;
  }

  /** Whether the calling thread reads from a snapshot, in which nothing changes. */
  public static boolean isInSnapshot() {
    Transaction transaction = Descriptors.active();
    return transaction != null && transaction.snapshot != null;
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
  @InScout(InScout.Effect.RUNS_BODY)
  public static <B, T extends @Nullable Object, X extends Exception> T run(
      B body, Invoker<B, T> invoker, @Nullable HeldLock lock) throws X {
    Transaction transaction = Descriptors.own();
    try {
      return transaction.active
          ? join(transaction, body, invoker)
          : runOutermost(transaction, body, invoker, lock);
    } catch (Throwable thrown) {
      if (transaction.dirty && !transaction.active && !transaction.orphaned) {
        // There was no stack left to end the attempt, so handing it over makes no call.
        synchronized (OrphanedAttempts.MONITOR) {
          try {
            throw Transactions.<X>rethrow(thrown);
          } finally { // see MONITOR
            transaction.protocol.nextOrphan = OrphanedAttempts.first;
            OrphanedAttempts.first = transaction.protocol;
            transaction.orphaned = true;
          }
        }
      }
      throw Transactions.<X>rethrow(thrown);
    } finally {
      Reference.reachabilityFence(transaction); // nothing else holds it strongly
    }
  }

  /** As {@code Stm.snapshot}. */
  @InScout(InScout.Effect.RUNS_BODY)
  public static <B, T extends @Nullable Object, X extends Exception> T snapshot(
      B body, Invoker<B, T> invoker) throws X {
    return Transactions.<T, X>run(() -> runReadOnly(body, invoker), null);
  }

  /** In a transaction, runs {@code first} or, if that retries, {@code second} in its place. */
  public static <T extends @Nullable Object, X extends Exception> T firstOf(
      Callable<? extends T> first, Callable<? extends T> second) throws X {
    Transaction transaction = current("orElse");
    int interruptMark = transaction.extended == null ? 0 : transaction.extended.waitLimits.mark();
    try {
      return Transactions.<T, X>run(
          () -> {
            T result = first.call();
            transaction.checkpoint(0); // it may have swallowed its retry
            return result;
          },
          null);
    } catch (Throwable thrown) {
      if (transaction.abortCause != Event.RETRY) {
        throw thrown;
      }
      transaction.abortCause = null;
      discard(thrown);
      if (transaction.extended != null) {
        transaction.extended.waitLimits.returnInterruptsSince(interruptMark);
      }
    }
    return Transactions.<T, X>run(second::call, null);
  }

  /** Aborts the attempt, to be run again after a change. Returns the error to throw. */
  public static Error retry() {
    Transaction transaction = current("retry");
    if (transaction.readOnly) {
      throw new IllegalStateException("retry was called in a snapshot, in which nothing changes");
    }
    return transaction.abort(Event.RETRY);
  }

  /** Lets an interrupt end the wait of the retry that follows, or throws for one that has come. */
  public static void allowInterrupt() throws InterruptedException {
    current("retry").extended().waitLimits.allowInterrupt();
  }

  /** Bounds the wait of the retry that follows, or returns false if the time is up. */
  public static boolean allowTimeout(long nanos) {
    return current("retry").extended().waitLimits.allowTimeout(nanos);
  }

  /**
   * Starts a call that writes, and whose timeout or interrupt must also end a wait to commit. Such
   * a wait only reruns the body: it is this that then throws, or returns false for a timeout.
   */
  public static boolean beginTimedWrite(long nanos) throws InterruptedException {
    Transaction transaction = current("a timed call");
    boolean heldOff = transaction.extended != null && transaction.extended.waitLimits.heldOff;
    if (heldOff || (Modes.any() && transaction.context.isShutOut() && !transaction.readOnly)) {
      WaitLimits limits = transaction.extended().waitLimits;
      limits.allowInterrupt();
      if (!limits.allowTimeout(nanos)) {
        return false;
      }
    }
    long limit = transaction.commitWaitNanos;
    transaction.enterSlowPath();
    transaction.commitWaitNanos =
        Math.max(limit == Transaction.NO_LIMIT ? nanos : Math.min(limit, nanos), 0);
    return true;
  }

  /** Whether the caller is in a transaction that a map has started for a function. */
  public static boolean isInFunction() {
    Transaction transaction = Descriptors.active();
    return transaction != null && transaction.function != null;
  }

  /** Runs {@code hook} if the current block commits, or else if it does not. */
  public static void addHook(Runnable hook, boolean onCommit) {
    Transaction transaction = Descriptors.active();
    if (transaction == null || ForeignCode.isCaller(transaction)) {
      throw outsideTransaction(onCommit ? "afterCommit" : "afterRollback");
    }
    // A scout has nothing to undo, and its thread may hold a place in the line of the hook's lock.
    if (!transaction.isScout()) {
      transaction.finishRollback();
      transaction.extended().hooks.add(hook, onCommit); // even if aborted: a rollback hook is due
    }
  }

  /** Makes sure that the current attempt is the last, or ends a speculative one. */
  public static void becomeIrrevocable() {
    Transaction transaction = current("irrevocable");
    if (transaction.speculation != null) {
      throw transaction.abort(Event.EXCEPTION);
    }
    if (transaction.function != null) {
      transaction.function.logKey(transaction); // a reservation could be taken over
    }
    if (transaction.snapshot == null) { // which runs once as it is
      IrrevocabilityToken.acquire(transaction);
    }
  }

  /** Takes {@code lock} until the current attempt ends or, if it is starving, the transaction. */
  public static void holdUntilEnd(HeldLock lock) {
    ArrayList<HeldLock> locks = Descriptors.own().extended().locks;
    locks.ensureCapacity(locks.size() + 1); // nothing may fail between taking and noting the hold
    StackRoom.require();
    lock.lock();
    locks.add(lock);
  }

  /** Whether the caller is in an attempt that holds a lock until it ends, and may be abandoned. */
  public static boolean canBackOutOfLocks() {
    Transaction transaction = Descriptors.active();
    ExtendedState extended = transaction == null ? null : transaction.extended;
    return extended != null && !extended.locks.isEmpty() && extended.token == null;
  }

  /**
   * Aborts the current attempt and releases its locks. Then it throws, unless that would unwind
   * foreign code, which may go on and wait for its lock.
   */
  public static void backOutOfLocks() {
    Transaction transaction = Descriptors.own();
    Error signal = transaction.abortForGood(Event.BACK_OUT);
    transaction.extended().releaseLocks();
    if (!ForeignCode.wouldUnwind(transaction)) {
      throw signal;
    }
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
    Completion.settleLeftovers(transaction);
    int round = 0;
    T result;
    boolean fromCells;
    while (true) {
      boolean inBody = false;
      try {
        transaction.startAttempt(body.getClass(), null);
        inBody = true;
        result = invoker.invoke(body);
        inBody = false;
        fromCells = Commit.attempt(transaction);
        break;
      } catch (Throwable thrown) {
        transaction.active = false; // not in a method: this must happen even with no stack left
        transaction.inCells = false;
        round = Completion.ofFailure(transaction, thrown, inBody, lock, round);
      }
    }
    transaction.active = false;
    if (fromCells && transaction.usedOnlyCells()) {
      Completion.ofCommitInCells(transaction);
    } else {
      Completion.ofCommit(transaction);
    }
    return result;
  }

  private static <B, T extends @Nullable Object> T join(
      Transaction transaction, B body, Invoker<B, T> invoker) throws Exception {
    if (!ForeignCode.isCaller(transaction)) {
      try {
        return runNested(transaction, body, invoker);
      } catch (AbortSignal signal) {
        if (!ForeignCode.wouldUnwind(transaction)) {
          throw signal;
        }
      }
    }
    return Suspension.<B, T, Exception>run(
        transaction, body, same -> Transactions.<B, T, Exception>run(same, invoker, null));
  }

  static <B, T extends @Nullable Object> T runNested(
      Transaction transaction, B body, Invoker<B, T> invoker) throws Exception {
    transaction.useLogs();
    transaction.finishRollback();
    WriteSet writes = transaction.writes;
    int hookMark = transaction.extended == null ? 0 : transaction.extended.hooks.mark();
    int writeMark = writes.size();
    int undoMark = writes.undoSize();
    WriteIntent intents = transaction.intents;
    int enclosing = writes.openBlock();
    transaction.openBlocks++;
    try {
      T result = invoker.invoke(body);
      transaction.finishRollback();
      writes.closeBlock(enclosing);
      return result;
    } catch (Throwable thrown) {
      // The block's reads stay in the read set: whoever catches this has learned from them.
      transaction.intents = intents;
      transaction.rollbackWrites = writeMark;
      transaction.rollbackUndos = undoMark;
      transaction.rollbackHooks = hookMark;
      transaction.rollbackFloor = enclosing;
      try {
        transaction.finishRollback();
      } catch (StackOverflowError noRoom) {
        transaction.slowPath = true; // which finishes it before the logs are used again
      }
      throw thrown;
    } finally {
      transaction.openBlocks--;
    }
  }

  /** A snapshot that is its transaction's outermost block has one of memory, if the engine can. */
  private static <B, T extends @Nullable Object> T runReadOnly(B body, Invoker<B, T> invoker)
      throws Exception {
    Transaction transaction = Descriptors.own();
    boolean wasReadOnly = transaction.readOnly;
    transaction.enterSlowPath();
    if (transaction.openBlocks == 0 && transaction.partitioned) {
      StackRoom.require(); // for closing
      transaction.snapshot = new Snapshot();
      transaction.snapshot.open();
    }
    transaction.readOnly = true;
    try {
      return invoker.invoke(body);
    } finally {
      transaction.readOnly = wasReadOnly;
    }
  }

  /** The caller's transaction, provided that it may go on. */
  private static Transaction current(String method) {
    Transaction transaction = Descriptors.active();
    if (transaction == null || ForeignCode.isCaller(transaction)) {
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
