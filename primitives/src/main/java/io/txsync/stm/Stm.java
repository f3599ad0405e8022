package io.txsync.stm;

import io.txsync.stm.runtime.Suspension;
import io.txsync.stm.runtime.Transactions;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs blocks of code as transactions over cells and transactional collections.
 *
 * <pre>{@code
 * Stm.atomic(() -> {
 *   if (from.get() < amount) throw new IllegalStateException("overdrawn");
 *   from.set(from.get() - amount);
 *   to.set(to.get() + amount);
 * });
 * }</pre>
 *
 * <ul>
 *   <li><b>Atomic.</b> Transactions take effect in some serial order, each at one instant between
 *       its call and its return.
 *   <li><b>Opaque.</b> A body sees only states that this order produces, even in an attempt that is
 *       later abandoned.
 *   <li><b>Nested.</b> A block inside another commits with the outermost one. An exception rolls
 *       back the writes of each block that it leaves, and passes through unwrapped.
 *   <li><b>Live.</b> Every transaction commits in the end: one that keeps losing to others holds
 *       off, for a while, the writers of what it loses over.
 *   <li><b>Independent.</b> Transactions on unrelated data run and commit side by side.
 * </ul>
 *
 * <p><b>A body may run more than once</b>, and only its writes to cells are rolled back. Leave I/O
 * and writes to ordinary shared objects to {@link #afterCommit} or {@link #irrevocable}. A conflict
 * unwinds the body with an {@link Error}; catching that does no harm, but cannot save the attempt.
 * A static initializer that first runs inside a body is part of it, and is not repeated with it, so
 * it should write cells only in {@link #outside}. No conflict is thrown through it.
 */
public final class Stm {
  private Stm() {}

  /**
   * Runs {@code body} atomically and returns its result.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  public static <T extends @Nullable Object, X extends Exception> T atomic(TxCallable<T, X> body)
      throws X {
    return Transactions.<T, X>run(Objects.requireNonNull(body, "body"), null);
  }

  /**
   * Runs {@code body} atomically.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  public static <X extends Exception> void atomic(TxRunnable<X> body) throws X {
    Transactions.<TxRunnable<X>, Boolean, X>run(
        Objects.requireNonNull(body, "body"), Stm::invoke, null);
  }

  /**
   * Rolls the whole transaction back, sleeps until a cell that it read has changed, and runs it
   * again. This call never returns normally. An interrupt does not end the sleep, and stays set.
   *
   * <pre>{@code
   * Stm.atomic(() -> {
   *   if (permits.get() == 0) Stm.retry();
   *   permits.add(-1);
   * });
   * }</pre>
   *
   * <p>In {@code lock.atomic}, the lock is released for the sleep. If no change could end it, the
   * outermost block throws {@link IllegalStateException}: that is, if the transaction has read no
   * cell, is {@linkplain #irrevocable irrevocable}, or is in {@code lock.atomic} on a lock that the
   * thread also holds through {@code lock()}.
   *
   * @throws IllegalStateException if called outside a transaction, or in a snapshot
   */
  @SuppressWarnings("DoNotCallSuggester") // throwing is how it unwinds the body
  public static void retry() {
    throw Transactions.retry();
  }

  /**
   * As {@link #retry}, but an interrupt also ends the sleep. The body then runs again, and this
   * call throws if it is reached.
   *
   * @throws InterruptedException if the thread is interrupted, which clears its status
   */
  public static void retryInterruptibly() throws InterruptedException {
    Transactions.allowInterrupt();
    retry();
  }

  /**
   * As {@link #retryInterruptibly}, but returns normally once the timeout has passed, so that the
   * body can go on without what it waited for.
   *
   * <pre>{@code
   * boolean acquired = Stm.atomic(() -> {
   *   if (permits.get() == 0) {
   *     Stm.retryFor(1, TimeUnit.SECONDS);
   *     return false;
   *   }
   *   permits.add(-1);
   *   return true;
   * });
   * }</pre>
   *
   * <p>All timeouts of one transaction count from its first wait, however often it is woken.
   *
   * @throws InterruptedException if the thread is interrupted, which clears its status
   */
  public static void retryFor(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = unit.toNanos(timeout);
    Transactions.allowInterrupt();
    if (Transactions.allowTimeout(nanos)) {
      retry();
    }
  }

  /**
   * Atomically runs {@code first} or, if that {@linkplain #retry retries}, rolls it back and runs
   * {@code second}. If both retry, the sleep ends on a change to what either read, and on an
   * interrupt or timeout that either allowed. An exception from {@code first} is not a retry.
   *
   * <pre>{@code
   * Job job = Stm.orElse(() -> urgent.take(), () -> routine.take());
   * }</pre>
   *
   * @throws X if a body throws it, after its writes have been rolled back
   */
  public static <T extends @Nullable Object, X extends Exception> T orElse(
      TxCallable<? extends T, ? extends X> first, TxCallable<? extends T, ? extends X> second)
      throws X {
    Objects.requireNonNull(first, "first");
    Objects.requireNonNull(second, "second");
    return Stm.<T, X>atomic(() -> Transactions.<T, X>firstOf(first, second));
  }

  /**
   * As {@link #orElse(TxCallable, TxCallable)}, for bodies without a result.
   *
   * @throws X if a body throws it, after its writes have been rolled back
   */
  public static <X extends Exception> void orElse(
      TxRunnable<? extends X> first, TxRunnable<? extends X> second) throws X {
    Objects.requireNonNull(first, "first");
    Objects.requireNonNull(second, "second");
    Stm.<Boolean, X>orElse(() -> invoke(first), () -> invoke(second));
  }

  /**
   * Runs {@code hook} once the outermost block has committed, unless the current block is rolled
   * back first. Hooks run in the order in which they were added, on this thread, outside any
   * transaction, before the outermost block returns.
   *
   * <p>A hook that throws undoes nothing and stops no other hook. When all have run, the outermost
   * block throws the first exception, with the others suppressed.
   *
   * @throws IllegalStateException if called outside a transaction
   */
  public static void afterCommit(Runnable hook) {
    Transactions.addHook(Objects.requireNonNull(hook, "hook"), true);
  }

  /**
   * Runs {@code hook} if the current block's writes are dropped: for an exception, a retry or a
   * conflict. A {@linkplain Scouting scout} runs no hooks. Hooks run when the attempt has ended,
   * the last added first and before any {@link #afterCommit} hook, on this thread, outside any
   * transaction.
   *
   * <p>A hook that throws stops no other hook, but the body is not run again. The outermost block
   * throws the body's own exception or else the first hook's, with the others suppressed.
   *
   * @throws IllegalStateException if called outside a transaction
   */
  public static void afterRollback(Runnable hook) {
    Transactions.addHook(Objects.requireNonNull(hook, "hook"), false);
  }

  /**
   * As {@link #atomic(TxCallable)}, but runs {@code body} exactly once, so it may do I/O. An
   * enclosing transaction may be rerun before {@code body} starts, and never after. An exception
   * still rolls cell writes back.
   *
   * <p><b>Every other thread's writes to cells wait</b> until the outermost block ends; reads go
   * on. Prefer {@link #afterCommit} unless the outcome of the I/O decides what is written. The body
   * must not wait for a thread that writes cells: once it has been blocked for ten seconds, such
   * writes throw {@link IllegalStateException}. The system property {@code
   * txsync.irrevocable.patienceMillis} changes that time.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  public static <T extends @Nullable Object, X extends Exception> T irrevocable(
      TxCallable<T, X> body) throws X {
    Objects.requireNonNull(body, "body");
    return Stm.<T, X>atomic(
        () -> {
          Transactions.becomeIrrevocable();
          return body.call();
        });
  }

  /**
   * As {@link #irrevocable(TxCallable)}, for a body without a result.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  public static <X extends Exception> void irrevocable(TxRunnable<X> body) throws X {
    Objects.requireNonNull(body, "body");
    Stm.<Boolean, X>irrevocable(() -> invoke(body));
  }

  /**
   * Runs {@code body} on one instant of all cells and collections, and returns its result.
   *
   * <pre>{@code
   * Report report = Stm.snapshot(() -> Report.of(orders, stock)); // while others keep writing both
   * }</pre>
   *
   * <p>The body runs exactly once, may be slow or block, and holds no writer up. It keeps no log:
   * while it runs, writers save the old value of each word that they overwrite, and those are freed
   * when it ends. Snapshots may overlap. Work handed to another thread is outside the snapshot.
   * Ordinary fields are read as they are now, even those of an object that has since been unlinked
   * and reused.
   *
   * <p>Inside a transaction it joins that, sees its writes, and is rerun with it. On an {@linkplain
   * StmEngine engine} other than the default it is a read-only transaction, and may be rerun too.
   *
   * @throws IllegalStateException from a write or a {@link #retry} in the body
   * @throws X if the body throws it
   */
  public static <T extends @Nullable Object, X extends Exception> T snapshot(TxCallable<T, X> body)
      throws X {
    return Transactions.<TxCallable<T, X>, T, X>snapshot(
        Objects.requireNonNull(body, "body"), TxCallable::call);
  }

  /**
   * As {@link #snapshot(TxCallable)}, for a body without a result.
   *
   * @throws X if the body throws it
   */
  public static <X extends Exception> void snapshot(TxRunnable<X> body) throws X {
    Transactions.<TxRunnable<X>, Boolean, X>snapshot(
        Objects.requireNonNull(body, "body"), Stm::invoke);
  }

  /**
   * Runs {@code body} as if no transaction or snapshot were open, and returns its result.
   *
   * <pre>{@code
   * Stm.atomic(() -> {
   *   Stm.outside(() -> attempts.add(1)); // counts each attempt, committed or not
   *   transfer(from, to, amount);
   * });
   * }</pre>
   *
   * <p>The body's writes take effect at once and survive a rollback. It does not see the suspended
   * transaction's writes, never waits for that transaction, and runs again in each of its attempts.
   * Locks stay held, so a write here waits for another thread's irrevocable block as any lock
   * holder's would. A {@linkplain Scouting scout} ends here.
   *
   * <p>A write to something that the suspended transaction has read aborts it, as another thread's
   * would. If it is {@linkplain #irrevocable irrevocable}, or has lost a hundred attempts, the
   * write throws {@link IllegalStateException} instead.
   *
   * @throws X if the body throws it
   */
  public static <T extends @Nullable Object, X extends Exception> T outside(TxCallable<T, X> body)
      throws X {
    return Suspension.<TxCallable<T, X>, T, X>outside(
        Objects.requireNonNull(body, "body"), TxCallable::call);
  }

  /**
   * As {@link #outside(TxCallable)}, for a body without a result.
   *
   * @throws X if the body throws it
   */
  public static <X extends Exception> void outside(TxRunnable<X> body) throws X {
    Suspension.<TxRunnable<X>, Boolean, X>outside(
        Objects.requireNonNull(body, "body"), Stm::invoke);
  }

  /** Returns what the transactions of this process have done so far. */
  public static StmStats stats() {
    return StmStats.current();
  }

  /** Whether the calling thread is in a transaction. A scout and a snapshot are. */
  public static boolean inTransaction() {
    return Transactions.isActive();
  }

  private static <X extends Exception> Boolean invoke(TxRunnable<X> body) throws X {
    body.run();
    return Boolean.TRUE;
  }
}
