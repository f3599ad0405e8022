package io.txsync.stm;

import io.txsync.stm.engine.Transactions;
import java.util.Objects;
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
 *       their commits off for a while.
 * </ul>
 *
 * <p><b>A body may run more than once</b>, and only its writes to cells are rolled back. Keep I/O
 * and writes to ordinary shared objects out of it. A conflict unwinds the body with an {@link
 * Error}; catching that does no harm, but cannot save the attempt. A static initializer that first
 * runs inside a body is part of it, and is not repeated with it, so it should create cells but not
 * write them.
 */
public final class Stm {
  private Stm() {}

  /**
   * Runs {@code body} atomically and returns its result.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  @SuppressWarnings("unchecked") // the only checked exception that a body can throw is X
  public static <T extends @Nullable Object, X extends Exception> T atomic(TxCallable<T, X> body)
      throws X {
    Objects.requireNonNull(body, "body");
    try {
      return Transactions.run(body);
    } catch (Exception e) {
      throw (X) e;
    }
  }

  /**
   * Runs {@code body} atomically.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  public static <X extends Exception> void atomic(TxRunnable<X> body) throws X {
    Objects.requireNonNull(body, "body");
    Stm.<Boolean, X>atomic(
        () -> {
          body.run();
          return true;
        });
  }

  /** Whether the calling thread is in a transaction. A scout is in one. */
  public static boolean inTransaction() {
    return Transactions.isActive();
  }
}
