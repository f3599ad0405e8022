package io.txsync.locks;

import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.InScout;
import io.txsync.internal.spi.Probe;
import io.txsync.stm.Stm;
import io.txsync.stm.TxCallable;
import io.txsync.stm.TxRunnable;
import io.txsync.stm.runtime.HeldLock;
import io.txsync.stm.runtime.Invoker;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.Condition;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a bare {@link Mutex}, which the subclass provides, into {@link TxLock}'s contract.
 *
 * <p>The owner lives in {@link AbstractOwnableSynchronizer}, where thread dumps and the JVM's
 * deadlock detector look for it. That field is plain, yet comparing it with the calling thread is
 * exact, because only a thread itself ever writes or removes its own name.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
@SuppressWarnings("exports") // HeldLock has only methods that the locks have anyway
public abstract class OwnedLock extends Mutex implements HeldLock {
  private static final long serialVersionUID = 1L;

  /**
   * Twice the longest that a first waiter is passed, so that half of these waits outlast that. The
   * wait is random so that, of two transactions in a cycle, one gives way first.
   */
  private static final long MAX_FURTHER_LOCK_NANOS = 20_000_000;

  private static final VarHandle SCOUTS_RUN =
      VarHandles.field(MethodHandles.lookup(), "scoutsRun", long.class);

  /** See {@link Flight#AVAILABLE}. */
  private static final boolean OBSERVABLE = Flight.AVAILABLE;

  /** The owner's holds beyond the first; 0 while the lock is free. Guarded by the lock. */
  private transient int reentries;

  /** Null if the lock does not scout. */
  private final transient @Nullable ScoutControl scouts;

  private transient volatile long scoutsRun;

  OwnedLock(@Nullable ScoutControl scouts) {
    this.scouts = scouts;
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lock() {
    if (!pretendsInScout() && !own(tryAcquire()) && !reenter()) {
      own(waitUntimed(Wait.uninterruptibly()));
    }
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lock(Supplier<?> scout) {
    Objects.requireNonNull(scout, "scout");
    if (!tryLockUnscouted()) {
      own(waitUntimed(scout, Wait::uninterruptibly));
    }
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lockInterruptibly() throws InterruptedException {
    if (!tryLockInterruptibly()) {
      ownOrThrow(waitUntimed(Wait.interruptibly()));
    }
  }

  /** What {@link #lock(Supplier)} is to {@link #lock()}. The agent calls it by name. */
  @InScout(InScout.Effect.LOCKS)
  final void lockInterruptibly(Supplier<?> scout) throws InterruptedException {
    if (!pretendsInScout()) {
      throwIfInterrupted();
      if (!tryLockUnscouted()) {
        ownOrThrow(waitUntimed(scout, Wait::interruptibly));
      }
    }
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public boolean tryLock() {
    return pretendsInScout() || own(tryAcquireOutOfTurn()) || reenter();
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = unit.toNanos(timeout);
    if (tryLockInterruptibly() || (nanos > 0 && own(acquireObserved(Wait.forNanos(nanos))))) {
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
      setExclusiveOwnerThread(null);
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
    if (!tryLockUnscouted()) {
      own(acquireScouting(body, Callable::call, Wait::uninterruptibly));
    }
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
    return new LockStats((version() + 1) / 2, scoutsRun, LockStats.Elisions.NONE);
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

  /** As {@link #lock()}, ahead of the waiters. */
  final void lockAhead() {
    if (!pretendsInScout() && !own(tryAcquire()) && !reenter()) {
      own(
          Transactions.canBackOutOfLocks()
              ? acquireOrBackOut()
              : endWait(beginWait(), acquireAhead(Wait.uninterruptibly())));
    }
  }

  /** Whether a scout might run if the caller had one. The agent asks by name, before each call. */
  final boolean wantsScout() {
    return scouts != null
        && (scouts.scoutsBeforeTrying() || isLocked() || isReserved())
        && !isHeldByCurrentThread();
  }

  final void countScouts(int runs) {
    SCOUTS_RUN.getAndAdd(this, (long) runs);
  }

  /** For a lock that scouts. */
  final ScoutPolicy scoutPolicy() {
    return Objects.requireNonNull(scouts).policy();
  }

  /** Gives up all of the owner's holds, and returns what {@link #reacquire} needs. */
  final int releaseAll() {
    int saved = reentries;
    reentries = 0;
    setExclusiveOwnerThread(null);
    release();
    return saved;
  }

  final void reacquire(Ticket ticket, int savedReentries) {
    Flight.LockWait event = beginWait();
    acquireQueued(ticket);
    own(endWait(event, true));
    reentries = savedReentries;
  }

  final void checkOwner() {
    if (!isOwner()) {
      abortIfEliding(); // the section could catch the exception below, and commit
      throw new IllegalMonitorStateException("the current thread does not hold this lock");
    }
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

  private boolean waitUntimed(Wait wait) {
    return Transactions.canBackOutOfLocks() ? acquireOrBackOut() : acquireObserved(wait);
  }

  private boolean waitUntimed(Supplier<?> scout, Supplier<Wait> terms) {
    return Transactions.canBackOutOfLocks()
        ? acquireOrBackOut()
        : acquireScouting(scout, Supplier::get, terms);
  }

  private <B> boolean acquireScouting(B scout, Invoker<B, ?> invoker, Supplier<Wait> terms) {
    return scouts == null
        ? acquireObserved(terms.get())
        : endWait(beginWait(), scouts.acquire(this, scout, invoker, terms));
  }

  /**
   * Through nested {@code atomic} calls, a transaction can come to hold locks that its code never
   * nests, in any order. So it waits for a further one only briefly, and then starts again.
   */
  private boolean acquireOrBackOut() {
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

  private boolean acquireObserved(Wait wait) {
    return endWait(beginWait(), acquire(wait));
  }

  /** Returns null unless a flight recording wants to know how long the coming wait is. */
  private Flight.@Nullable LockWait beginWait() {
    return OBSERVABLE && Flight.isOn() ? Flight.lockWait(this, getExclusiveOwnerThread()) : null;
  }

  private static boolean endWait(Flight.@Nullable LockWait event, boolean acquired) {
    if (event != null) {
      try {
        event.finish(acquired);
      } catch (StackOverflowError noRoom) {
        // The caller has yet to record itself as the owner.
      }
    }
    return acquired;
  }

  @InScout(InScout.Effect.LOCKS)
  private boolean tryLockUnscouted() {
    return pretendsInScout()
        || own((scouts == null || !scouts.scoutsBeforeTrying()) && tryAcquire())
        || reenter();
  }

  private boolean tryLockInterruptibly() throws InterruptedException {
    if (pretendsInScout()) {
      return true;
    }
    throwIfInterrupted();
    return own(tryAcquire()) || reenter();
  }

  /** Records the caller as the owner if it has just acquired the mutex. */
  @Probe(Probe.Point.LOCK_TAKEN)
  private boolean own(boolean acquired) {
    if (acquired) {
      setExclusiveOwnerThread(Thread.currentThread());
      awaitElidedCommits();
    }
    return acquired;
  }

  private void ownOrThrow(boolean acquired) throws InterruptedException {
    if (!own(acquired)) {
      Thread.interrupted(); // nothing else ends an untimed wait
      throw new InterruptedException();
    }
  }

  private boolean reenter() {
    if (!isOwner()) {
      return false;
    }
    if (reentries == Integer.MAX_VALUE - 1) {
      throw new Error("the lock is held 2147483647 times, which is the most it can count");
    }
    reentries++;
    return true;
  }

  private boolean isOwner() {
    return getExclusiveOwnerThread() == Thread.currentThread();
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
