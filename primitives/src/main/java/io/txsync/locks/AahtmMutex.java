package io.txsync.locks;

import io.txsync.htm.core.Elidable;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.stm.Scouting;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Adds {@linkplain Scouting scouting} to any exclusive {@link Lock}, which still does the waiting.
 *
 * <pre>{@code
 * TxLock lock = new AahtmMutex(new ReentrantLock(true));
 * lock.lock(() -> index.get(key));
 * try { index.put(key, value); } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>The wrapped lock is taken once, however deep the holds, so it needs neither reentrancy nor
 * conditions. Code may still take it directly, and is then excluded as before; but this lock's
 * monitoring methods, and any lock that elides this one, do not see such a holder. A thread scouts
 * before it joins the wrapped lock's queue, and a signalled one joins that after the next release.
 * This lock is serializable if the wrapped one is.
 *
 * <p>After the mutex of Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort
 * HTM", Figure 3.
 */
public final class AahtmMutex extends OwnedLock {
  private static final long serialVersionUID = 1L;

  private static final VarHandle VERSION =
      VarHandles.field(MethodHandles.lookup(), "version", long.class);

  private final transient Lock wrapped;
  private final transient boolean fair;

  /** Odd only while the wrapped lock is held through this one. Written by the holder. */
  private transient volatile long version;

  /** Creates a lock that scouts adaptively around a new {@link ReentrantLock}. */
  public AahtmMutex() {
    this(new ReentrantLock());
  }

  /** Creates a lock that scouts adaptively around {@code wrapped}. */
  public AahtmMutex(Lock wrapped) {
    this(wrapped, ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts around {@code wrapped} as {@code policy} says. */
  public AahtmMutex(Lock wrapped, ScoutPolicy policy) {
    super(new ScoutControl(policy, false));
    this.wrapped = Objects.requireNonNull(wrapped, "wrapped");
    this.fair =
        (wrapped instanceof ReentrantLock jdk && jdk.isFair())
            || (wrapped instanceof TxLock ours && ours.isFair());
  }

  /** Whether the wrapped lock is known to be fair. */
  @Override
  public boolean isFair() {
    return fair;
  }

  @Override
  long version() {
    return version;
  }

  @Override
  boolean isReserved() {
    return fair && hasQueuedThreads();
  }

  /** The version goes first, or the wrapped lock might let its owner in a second time. */
  @Override
  boolean tryAcquireOutOfTurn() {
    return !Elidable.isHeld(version) && noteAcquisition(wrapped.tryLock());
  }

  @Override
  boolean acquire(Wait wait) {
    // Joining two queues costs more cache misses than a short section, and the holder shares them.
    if (!fair && Polling.race(this, wait)) {
      return true;
    }
    Ticket ticket = new Ticket(true, null);
    enqueue(ticket);
    return awaitWrapped(ticket, wait);
  }

  @Override
  void acquireQueued(Ticket ticket) {
    awaitWrapped(ticket, Wait.uninterruptibly());
  }

  /** Wakes a thread that has yet to reach the wrapped lock; the others are that lock's to wake. */
  @Override
  void release() {
    VERSION.setRelease(this, version + 1);
    wrapped.unlock();
    wakeFirst();
  }

  private boolean awaitWrapped(Ticket ticket, Wait wait) {
    boolean acquired = false;
    try {
      acquired = (!fair || awaitFirst(ticket, wait)) && noteAcquisition(wait.acquire(wrapped));
      return acquired;
    } finally {
      line().remove(ticket);
      if (!acquired) {
        wakeFirst(); // the last release may have spent its wake-up on this ticket
      }
      wait.end();
    }
  }

  /** Threads could otherwise reach the wrapped lock's queue in another order than this one's. */
  private boolean awaitFirst(Ticket ticket, Wait wait) {
    while (line().first() != ticket) {
      if (wait.isOver()) {
        return false;
      }
      ticket.asleep = true;
      if (line().first() != ticket) {
        wait.park(this);
      }
      ticket.asleep = false;
    }
    return true;
  }

  private boolean noteAcquisition(boolean acquired) {
    if (acquired) {
      VERSION.setRelease(this, version + 1);
      if (isElided()) {
        VarHandle.fullFence(); // in place of the atomic update that Elidable asks for
      }
    }
    return acquired;
  }

  private Object writeReplace() {
    return new SerialForm(wrapped, scoutPolicy());
  }

  /** Format 1. */
  private record SerialForm(Lock wrapped, ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new AahtmMutex(wrapped, policy);
    }
  }
}
