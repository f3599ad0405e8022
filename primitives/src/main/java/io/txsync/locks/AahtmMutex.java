package io.txsync.locks;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Wait;
import io.txsync.internal.spi.Probe;
import io.txsync.stm.Scouting;
import java.io.Serializable;
import java.util.Objects;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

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
public final class AahtmMutex extends ScoutingLock {
  private static final long serialVersionUID = 1L;

  private final transient Lock wrapped;

  /** Whether the wrapped lock can say who holds it. If not, each call on it gets stack to spare. */
  private final transient boolean knowsItsOwner;

  /**
   * Set once a call on the wrapped lock has overflowed the stack. It may have left that lock held,
   * which the JDK's do on purpose, so from then on it is asked who its owner is.
   */
  private transient volatile boolean hasOverflowed;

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
    super(isFair(wrapped), new ScoutControl(policy, false));
    this.wrapped = Objects.requireNonNull(wrapped, "wrapped");
    this.knowsItsOwner = wrapped instanceof ReentrantLock || wrapped instanceof TxLock;
  }

  /** Whether the wrapped lock is known to be fair. */
  @Override
  public boolean isFair() {
    return fair;
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    // Joining two queues costs more cache misses than a short section, and the holder shares them.
    return TatasAlgorithm.acquire(this, wait, scout);
  }

  @Override
  boolean tryAcquireAt(long seen) {
    return takeWrapped(null);
  }

  @Override
  boolean awaitTurn(Waiter waiter, Wait wait) {
    return (!fair || awaitFirst(waiter, wait)) && takeWrapped(wait);
  }

  /** Wakes a thread that has yet to reach the wrapped lock; the others are that lock's to wake. */
  @Override
  @Probe(Probe.Point.LOCK_RELEASED)
  void release() {
    requireRoom();
    beforeRelease();
    try {
      markFree();
      wrapped.unlock();
    } catch (StackOverflowError noRoom) {
      hasOverflowed = true;
      throw noRoom;
    } catch (OutOfMemoryError noRoom) {
      if (!knowsItsOwner) {
        throw noRoom; // it may still be held
      } else if (holdsWrapped()) {
        markHeld();
        throw noRoom;
      }
      // Only the waking of a virtual thread has failed. The lock is free, so an await must go on.
    }
    afterRelease();
  }

  @Override
  void requireRoomToAwait() {
    StackRoom.requireMuch(); // for the checks before and in the wrapped lock's calls
  }

  @Override
  boolean isOwner() {
    if (hasOverflowed && holdsWrapped()) {
      markHeld();
    }
    return super.isOwner();
  }

  /** The wrapped lock decides the order, so only a fair one is kept free for anybody. */
  @Override
  boolean mayBarge(Waiter first, long version) {
    return !fair;
  }

  /** With no {@code wait}, it only tries. */
  private boolean takeWrapped(@Nullable Wait wait) {
    requireRoom();
    try {
      boolean acquired = wait == null ? wrapped.tryLock() : wait.acquire(wrapped);
      if (acquired) {
        markHeld();
      }
      return acquired;
    } catch (StackOverflowError noRoom) {
      hasOverflowed = true;
      throw noRoom;
    }
  }

  /** Threads could otherwise reach the wrapped lock's queue in another order than this one's. */
  private boolean awaitFirst(Waiter waiter, Wait wait) {
    while (queue.first != waiter) {
      if (wait.isOver()) {
        return false;
      }
      waiter.status = Waiter.Status.PARKED;
      if (queue.first != waiter) {
        wait.park(this);
      }
      waiter.status = Waiter.Status.RUNNING;
    }
    return true;
  }

  private void requireRoom() {
    if (!knowsItsOwner) {
      StackRoom.require();
    }
  }

  private boolean holdsWrapped() {
    return (wrapped instanceof ReentrantLock jdk && jdk.isHeldByCurrentThread())
        || (wrapped instanceof TxLock ours && ours.isHeldByCurrentThread());
  }

  private static boolean isFair(Lock lock) {
    return (lock instanceof ReentrantLock jdk && jdk.isFair())
        || (lock instanceof TxLock ours && ours.isFair());
  }

  private Object writeReplace() {
    return new SerialForm(wrapped, scouts.policy());
  }

  /** Format 1. */
  private record SerialForm(Lock wrapped, ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new AahtmMutex(wrapped, policy);
    }
  }
}
