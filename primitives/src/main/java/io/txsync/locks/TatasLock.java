package io.txsync.locks;

import io.txsync.internal.Wait;
import java.io.Serializable;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A replacement for {@link ReentrantLock} whose waiters race for it, by test-and-test-and-set with
 * exponential back-off. It never scouts.
 *
 * <pre>{@code
 * Lock lock = new TatasLock();
 * lock.lock();
 * try { ... } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>A waiter that has not won in some microseconds counts as queued, and from then on waits as in
 * a default {@link TicketLock}, whose differences from {@code ReentrantLock} apply here too. There
 * is no fair form.
 */
public final class TatasLock extends OwnedLock {
  private static final long serialVersionUID = 1L;

  /** Creates a lock. */
  public TatasLock() {
    super(false);
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return TatasAlgorithm.acquire(this, wait, scout);
  }

  private Object writeReplace() {
    return new SerialForm();
  }

  /** Format 1. */
  private record SerialForm() implements Serializable {
    private Object readResolve() {
      return new TatasLock();
    }
  }
}
