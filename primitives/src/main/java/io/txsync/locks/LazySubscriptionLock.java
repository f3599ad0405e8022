package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.core.Subscribing;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;

/**
 * As {@link EagerSubscriptionLock}, but a section survives holders of the lock that change nothing
 * it has read. The lock need only be free when the section commits.
 *
 * <pre>{@code
 * TxLock lock = new LazySubscriptionLock(RetryPolicy.heuristic(), new TicketLock());
 * lock.atomic(() -> stock.merge(item, -1L, Long::sum));
 * }</pre>
 *
 * <p>It is opaque: each read of a cell waits for any holder to finish, so a section never sees part
 * of a holder's work. <b>That covers cells only.</b> Ordinary fields that holders write can change
 * under a section unnoticed; if sections read such fields, use eager subscription.
 */
@SuppressWarnings("serial") // the superclass needs no constructor, as a serial form stands in
public final class LazySubscriptionLock extends ElidingLock implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Creates a lock with the {@linkplain RetryPolicy#adaptive adaptive} policy and a ticket lock.
   */
  public LazySubscriptionLock() {
    this(RetryPolicy.adaptive(), new TicketLock());
  }

  /**
   * Creates a lock on the {@linkplain Htm#light() light} back end.
   *
   * @param fallback any lock of this package that is not in use yet
   * @throws IllegalArgumentException if it is of another package
   */
  public LazySubscriptionLock(RetryPolicy policy, TxLock fallback) {
    this(policy, fallback, Htm.light());
  }

  /** As {@link #LazySubscriptionLock(RetryPolicy, TxLock)}, on the given back end. */
  public LazySubscriptionLock(RetryPolicy policy, TxLock fallback, Htm htm) {
    this(policy, fallback, htm, false);
  }

  private LazySubscriptionLock(RetryPolicy policy, TxLock fallback, Htm htm, boolean sandboxed) {
    super(policy, fallback, htm, sandboxed ? Subscribing.SANDBOXED : Subscribing.LAZY);
  }

  /**
   * Creates a lock whose sections do not look at it before they commit, and so <b>may read a state
   * that a holder has half changed</b>. Such a section never commits, nothing that it throws is
   * seen, and a loop that reads cells is ended. A loop that reads none is not, and its rollback
   * hooks still run.
   *
   * @param fallback any lock of this package that is not in use yet
   * @throws IllegalArgumentException if it is of another package
   */
  public static LazySubscriptionLock sandboxed(RetryPolicy policy, TxLock fallback, Htm htm) {
    return new LazySubscriptionLock(policy, fallback, htm, true);
  }

  private Object writeReplace() {
    return new SerialForm(policy, fallback, htm, mode == Subscribing.SANDBOXED);
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a lock is read from its serial form");
  }

  /** Format 1. */
  private record SerialForm(RetryPolicy policy, TxLock fallback, Htm htm, boolean sandboxed)
      implements Serializable {
    private Object readResolve() {
      return new LazySubscriptionLock(policy, fallback, htm, sandboxed);
    }
  }
}
