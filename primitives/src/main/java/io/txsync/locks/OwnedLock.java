package io.txsync.locks;

import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.InScout;
import io.txsync.stm.Stm;
import io.txsync.stm.TxCallable;
import io.txsync.stm.TxRunnable;
import io.txsync.stm.runtime.HeldLock;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@link Mutex} and the subclass's algorithm into {@link TxLock}'s contract: reentrancy,
 * timeouts and interrupts, conditions, and calls from transactions.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
@SuppressWarnings("exports") // HeldLock has only methods that the locks have anyway
public abstract class OwnedLock extends Mutex implements HeldLock {
  private static final long serialVersionUID = 1L;

  /**
   * Several times as long as a short queue is barged past, so that most of these waits outlast
   * that. The wait is random so that, of two transactions in a cycle, one gives way first.
   */
  private static final long MAX_FURTHER_LOCK_NANOS = 20_000_000;

  /** See {@link Flight#AVAILABLE}. */
  private static final boolean OBSERVABLE = Flight.AVAILABLE;

  static {
    // Initializes what a first wait needs. That may come with no stack, and ruin those classes.
    boolean unused = Transactions.isActive() || Scouts.isActive();
  }

  /** The owner's holds beyond the first; 0 while the lock is free. Guarded by the lock. */
  private transient int reentries;

  OwnedLock(boolean fair) {
    super(fair);
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lock() {
    if (!tryLockInTurn()) {
      waitUntimed(Wait.uninterruptibly(), INLINED_LEVELS);
    }
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lock(Supplier<?> scout) {
    Objects.requireNonNull(scout, "scout");
    lock();
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lockInterruptibly() throws InterruptedException {
    if (!tryLockInterruptibly() && !waitUntimed(Wait.interruptibly(), INLINED_LEVELS)) {
      throw takeInterrupt();
    }
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public boolean tryLock() {
    return pretendsInScout() || tryAcquireOutOfTurn() || reenter();
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = unit.toNanos(timeout);
    if (tryLockInterruptibly() || (nanos > 0 && acquireObserved(Wait.forNanos(nanos)))) {
      return true;
    }
    throwIfInterrupted();
    return false;
  }

  @Override
  @InScout(InScout.Effect.UNLOCKS)
  public void unlock() {
    if (pretendsInScout()) {
      return;
    }
    checkOwner();
    if (reentries > 0) {
      reentries--;
    } else {
      release();
    }
  }

  @Override
  public <T extends @Nullable Object, X extends Exception> T atomic(TxCallable<T, X> body)
      throws X {
    Objects.requireNonNull(body, "body");
    if (Transactions.isActive() && !Scouts.isActive() && !Transactions.isInSnapshot()) {
      // The body's writes take effect when the enclosing transaction commits, and the lock's other
      // holders must be kept out until then.
      Transactions.holdUntilEnd(this);
      return Stm.atomic(body);
    }
    lockFor(body);
    try {
      return Transactions.<T, X>run(body, this);
    } finally {
      unlock();
    }
  }

  @Override
  public <X extends Exception> void atomic(TxRunnable<X> body) throws X {
    this.<Boolean, X>atomic(returningTrue(body));
  }

  @Override
  public LockStats stats() {
    return new LockStats(acquisitions(), 0, LockStats.Elisions.NONE);
  }

  @Override
  public Condition newCondition() {
    return new LockCondition(this);
  }

  @Override
  public int getHoldCount() {
    if (isOwner()) {
      return reentries + 1;
    }
    return pretendsInScout() ? 1 : 0;
  }

  @Override
  public boolean isHeldByCurrentThread() {
    return pretendsInScout() || isOwner();
  }

  @Override
  public boolean hasWaiters(Condition condition) {
    return ownCondition(condition).countWaiters(1) > 0;
  }

  @Override
  public int getWaitQueueLength(Condition condition) {
    return ownCondition(condition).countWaiters(Integer.MAX_VALUE);
  }

  /** Returns the lock's identity, then {@code [Unlocked]} or {@code [Locked by thread NAME]}. */
  @Override
  public String toString() {
    return super.toString() + describeState();
  }

  final String describeState() {
    Thread owner = isLocked() ? getExclusiveOwnerThread() : null; // the volatile read goes first
    return owner == null ? "[Unlocked]" : "[Locked by thread " + owner.getName() + "]";
  }

  /** For monitoring: how many holds the owner has, by a racy read, if there is one. */
  final int ownersHolds() {
    return reentries + 1;
  }

  final long acquisitions() {
    return (version() + 1) / 2;
  }

  /** The first try of a thread that has not scouted. */
  boolean tryAcquireCold() {
    return tryAcquire();
  }

  /** As {@link #lock()}, for a thread that will then run {@code body}. */
  void lockFor(Callable<?> body) {
    lock();
  }

  /** As {@link #lock()}, ahead of the waiters. */
  final void lockAhead() {
    if (tryLockInTurn()) {
      return;
    }
    if (Transactions.canBackOutOfLocks()) {
      acquireOrBackOut();
    } else {
      Waiter waiter = new Waiter(Waiter.Rank.URGENT, true, ScoutTask.NONE, null);
      Flight.LockWait event = beginWait();
      endWait(event, acquireInQueue(waiter, Wait.uninterruptibly()));
    }
  }

  /** Gives up all of the owner's holds, and returns what {@link #restoreHolds} needs. */
  long releaseAll() {
    int saved = reentries;
    versionAfterAwait = (int) (version() + 1);
    reentries = 0;
    try {
      release();
    } catch (OutOfMemoryError inWrappedLock) {
      if (isOwner()) {
        reentries = saved;
      }
      throw inWrappedLock;
    }
    return saved;
  }

  /** Called by the owner, after it has taken the mutex again. It may be called twice. */
  void restoreHolds(long saved, Wait wait) {
    reentries = (int) saved;
  }

  /** Whether the caller is a scout. Pretending is a step, so a scout cannot loop on it for ever. */
  static boolean pretendsInScout() {
    if (!Scouts.isActive()) {
      return false;
    }
    Scouts.checkpoint();
    return true;
  }

  static <X extends Exception> TxCallable<Boolean, X> returningTrue(TxRunnable<X> body) {
    Objects.requireNonNull(body, "body");
    return () -> {
      body.run();
      return true;
    };
  }

  static void throwIfInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** For an untimed wait that has failed: nothing but an interrupt ends one. */
  static InterruptedException takeInterrupt() {
    InterruptedException exception = new InterruptedException(); // first, as it may find no heap
    Thread.interrupted();
    return exception;
  }

  private boolean waitUntimed(Wait wait, int levels) {
    if (levels > 0) {
      return waitUntimed(wait, levels - 1);
    }
    return Transactions.canBackOutOfLocks() ? acquireOrBackOut() : acquireObserved(wait);
  }

  /**
   * Through nested {@code atomic} calls, a transaction can come to hold locks that its code never
   * nests, in any order. So it waits for a further one only briefly, and then starts again.
   */
  final boolean acquireOrBackOut() {
    boolean interrupted = Thread.interrupted(); // or it would end every wait at once
    boolean acquired =
        acquireObserved(
            Wait.forNanos(ThreadLocalRandom.current().nextLong(MAX_FURTHER_LOCK_NANOS)));
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (!acquired) {
      Transactions.backOutOfLocks();
      return acquireObserved(Wait.uninterruptibly());
    }
    return true;
  }

  /** Takes the mutex after a failed try, for a thread with no scout. */
  boolean acquireObserved(Wait wait) {
    return endWait(beginWait(), acquire(wait, ScoutTask.NONE));
  }

  /** Returns null unless a flight recording wants to know how long the coming wait is. */
  final Flight.@Nullable LockWait beginWait() {
    return OBSERVABLE && Flight.isOn() ? Flight.lockWait(this, getExclusiveOwnerThread()) : null;
  }

  static boolean endWait(Flight.@Nullable LockWait event, boolean acquired) {
    if (event != null) {
      try {
        event.finish(acquired);
      } catch (StackOverflowError noRoom) {
        // The caller may have the lock, and must return with it.
      }
    }
    return acquired;
  }

  private boolean tryLockInTurn() {
    return pretendsInScout() || tryAcquireCold() || reenter();
  }

  private boolean tryLockInterruptibly() throws InterruptedException {
    if (pretendsInScout()) {
      return true;
    }
    throwIfInterrupted();
    return tryAcquireCold() || reenter();
  }

  final boolean reenter() {
    if (!isOwner()) {
      return false;
    }
    if (reentries == Integer.MAX_VALUE - 1) {
      throw new Error("the lock is held 2147483647 times, which is the most it can count");
    }
    reentries++;
    return true;
  }

  private LockCondition ownCondition(Condition condition) {
    Objects.requireNonNull(condition, "condition");
    if (condition instanceof LockCondition own && own.belongsTo(this)) {
      return own;
    }
    throw new IllegalArgumentException("the condition belongs to another lock");
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a lock is read from its serial form");
  }
}
