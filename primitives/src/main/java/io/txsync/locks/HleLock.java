package io.txsync.locks;

import io.txsync.htm.Htm;
import io.txsync.htm.RetryPolicy;
import io.txsync.htm.core.Subscribing;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;

/**
 * An {@link EagerSubscriptionLock} that makes one attempt and then takes the lock, in the manner of
 * Intel's Hardware Lock Elision. Unlike that, it waits for the lock to be free before the attempt.
 *
 * <pre>{@code
 * TxLock lock = new HleLock();
 * lock.atomic(() -> hits.add(1));
 * }</pre>
 */
@SuppressWarnings("serial") // the superclass needs no constructor, as a serial form stands in
public final class HleLock extends ElidingLock implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Creates a lock that falls back on a {@link TicketLock}. */
  public HleLock() {
    this(new TicketLock());
  }

  /**
   * Creates a lock on the {@linkplain Htm#light() light} back end.
   *
   * @param fallback any lock of this package that is not in use yet
   * @throws IllegalArgumentException if it is of another package
   */
  public HleLock(TxLock fallback) {
    this(fallback, Htm.light());
  }

  /** As {@link #HleLock(TxLock)}, on the given back end. */
  public HleLock(TxLock fallback, Htm htm) {
    super(RetryPolicy.fixed(1), fallback, htm, Subscribing.EAGER);
  }

  private Object writeReplace() {
    return new SerialForm(fallback, htm);
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a lock is read from its serial form");
  }

  /** Format 1. */
  private record SerialForm(TxLock fallback, Htm htm) implements Serializable {
    private Object readResolve() {
      return new HleLock(fallback, htm);
    }
  }
}
