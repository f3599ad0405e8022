package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.core.Subscribing;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;

/**
 * A lock whose {@code atomic} sections run side by side, as simulated hardware transactions, and
 * take the lock only if those keep aborting. {@code lock()} always takes it.
 *
 * <pre>{@code
 * TxLock lock = new EagerSubscriptionLock();
 * Long price = lock.atomic(() -> prices.get(item)); // prices is a TxTreeMap
 * }</pre>
 *
 * <p>A section watches the lock from its start, and aborts if any thread takes it. So it never sees
 * part of a holder's work in cells, and it commits only if no holder has run meanwhile.
 *
 * <p><b>Sections overlap, and may run more than once</b>, so they must write only cells and
 * transactional collections. One that throws, retries, signals a condition, takes the lock or asks
 * who holds it runs again, in the end under the lock. Its hooks must not expect the lock to be
 * held. Inside an {@code Stm} transaction nothing is elided.
 *
 * <p>In all else, the differences from {@code ReentrantLock} included, this is its fallback lock.
 * It is serializable if its policy, fallback and back end are.
 */
@SuppressWarnings("serial") // the superclass needs no constructor, as a serial form stands in
public final class EagerSubscriptionLock extends ElidingLock implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Creates a lock with the {@linkplain RetryPolicy#adaptive adaptive} policy and a ticket lock.
   */
  public EagerSubscriptionLock() {
    this(RetryPolicy.adaptive(), new TicketLock());
  }

  /**
   * Creates a lock on the {@linkplain Htm#light() light} back end.
   *
   * @param fallback any lock of this package that is not in use yet
   * @throws IllegalArgumentException if it is of another package
   */
  public EagerSubscriptionLock(RetryPolicy policy, TxLock fallback) {
    this(policy, fallback, Htm.light());
  }

  /** As {@link #EagerSubscriptionLock(RetryPolicy, TxLock)}, on the given back end. */
  public EagerSubscriptionLock(RetryPolicy policy, TxLock fallback, Htm htm) {
    super(policy, fallback, htm, Subscribing.EAGER);
  }

  private Object writeReplace() {
    return new SerialForm(policy, fallback, htm);
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a lock is read from its serial form");
  }

  /** Format 1. */
  private record SerialForm(RetryPolicy policy, TxLock fallback, Htm htm) implements Serializable {
    private Object readResolve() {
      return new EagerSubscriptionLock(policy, fallback, htm);
    }
  }
}
