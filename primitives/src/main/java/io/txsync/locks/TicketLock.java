package io.txsync.locks;

import io.txsync.internal.Wait;
import java.io.Serializable;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantLock} that serves waiters in ticket order, and never scouts.
 *
 * <pre>{@code
 * Lock lock = new TicketLock();
 * lock.lock();
 * try { ... } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>By default a running thread may barge past the waiters, which keeps throughput up when there
 * are more threads than cores. That ends for each waiter 3 ms after it came, plus 0.7 ms for each
 * one that was ahead of it. A fair lock lets nobody pass a queued thread. In both, as in the JDK,
 * the untimed {@link #tryLock()} takes a free lock whoever waits. Waiters near the front stay awake
 * for a moment; the others are parked.
 *
 * <h2>Differences from {@code ReentrantLock}</h2>
 *
 * <ul>
 *   <li>It is not a {@code ReentrantLock}, and is final: declare it as a {@code Lock} or a {@link
 *       TxLock}. The protected monitoring methods do not exist.
 *   <li>In the default form, only threads that loop on {@code tryLock()} can starve a waiter.
 *   <li>A waiter may show as {@code TIMED_WAITING} while others barge, or if a virtual thread waits
 *       ahead of it.
 *   <li>It behaves as {@link TxLock} describes inside scouts and transactions.
 * </ul>
 *
 * <p>A deserialized lock is unlocked. It keeps its fairness, and its idle strategy if that is
 * serializable.
 */
public final class TicketLock extends OwnedLock {
  private static final long serialVersionUID = 1L;

  private final transient @Nullable IdleStrategy idleStrategy;

  /** Creates a lock whose waiters can be passed for a bounded time. */
  public TicketLock() {
    this(false);
  }

  /** Creates a lock that is strictly first-in, first-out if {@code fair}. */
  public TicketLock(boolean fair) {
    super(fair);
    this.idleStrategy = null;
  }

  /**
   * Creates a lock whose first waiter calls {@code idleStrategy} between tries, in place of the
   * built-in spin. After a millisecond of that it parks until the next release. The lock calls the
   * strategy from one thread at a time, so a stateful one is safe unless locks share it.
   */
  public TicketLock(boolean fair, IdleStrategy idleStrategy) {
    super(fair);
    this.idleStrategy = Objects.requireNonNull(idleStrategy, "idleStrategy");
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return TicketAlgorithm.acquire(this, wait, scout, idleStrategy);
  }

  private Object writeReplace() {
    return new SerialForm(isFair(), idleStrategy instanceof Serializable ? idleStrategy : null);
  }

  /** Format 1. */
  private record SerialForm(boolean fair, @Nullable IdleStrategy idleStrategy)
      implements Serializable {
    private Object readResolve() {
      return idleStrategy == null ? new TicketLock(fair) : new TicketLock(fair, idleStrategy);
    }
  }
}
