package io.txsync.locks;

import io.txsync.internal.Backoff;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.InScout;
import io.txsync.locks.Waiter.Status;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.function.BooleanSupplier;

/**
 * A condition of an {@link OwnedLock}.
 *
 * <p>A signal does not wake its waiter, which would only find the lock held. It gives the waiter a
 * ticket for the lock, and a release wakes it in its turn. A waiter that times out or is
 * interrupted takes its ticket itself. Only one of the two can, so no signal is spent on a waiter
 * that has given up.
 */
final class LockCondition implements Condition, Serializable {
  private static final long serialVersionUID = 1L;

  private final transient OwnedLock lock;

  /** Guarded by the lock, so one that gave up stays here until it has the lock again. */
  private final transient Chain<Entry> entries = new Chain<>();

  LockCondition(OwnedLock lock) {
    this.lock = lock;
  }

  @Override
  @InScout(InScout.Effect.WAITS)
  public void await() throws InterruptedException {
    waitInterruptibly(Wait.interruptibly());
  }

  @Override
  @InScout(InScout.Effect.WAITS)
  public void awaitUninterruptibly() {
    checkNotInTransaction();
    waitForSignal(Wait.uninterruptibly());
  }

  @Override
  @InScout(InScout.Effect.WAITS)
  public long awaitNanos(long nanos) throws InterruptedException {
    Wait wait = Wait.forNanos(nanos);
    waitInterruptibly(wait);
    return wait.remainingNanos();
  }

  @Override
  @InScout(InScout.Effect.WAITS)
  public boolean await(long time, TimeUnit unit) throws InterruptedException {
    return waitInterruptibly(Wait.forNanos(unit.toNanos(time)));
  }

  @Override
  @SuppressWarnings("JavaUtilDate") // the interface's choice
  @InScout(InScout.Effect.WAITS)
  public boolean awaitUntil(Date deadline) throws InterruptedException {
    return waitInterruptibly(Wait.untilEpochMillis(deadline.getTime()));
  }

  @Override
  public void signal() {
    signalUpTo(1);
  }

  @Override
  public void signalAll() {
    signalUpTo(Integer.MAX_VALUE);
  }

  boolean belongsTo(OwnedLock candidate) {
    return lock == candidate;
  }

  /** Counts the threads that still wait for a signal, stopping at {@code limit}. */
  int countWaiters(int limit) {
    if (OwnedLock.pretendsInScout()) {
      return 0;
    }
    lock.checkOwner();
    int count = 0;
    for (Entry entry = entries.head; entry != null && count < limit; entry = entry.next) {
      if (!entry.waiter.hasTicket) {
        count++;
      }
    }
    return count;
  }

  private void signalUpTo(int limit) {
    if (OwnedLock.pretendsInScout()) {
      return;
    }
    lock.checkOwner();
    int signalled = 0;
    for (Entry entry = entries.head; entry != null && signalled < limit; entry = entries.head) {
      if (lock.enqueue(entry.waiter)) {
        signalled++;
        entry.waiter.wasJustSignalled = lock.queue.first == entry.waiter;
      }
      entries.unlink(entry); // second, so that a stack overflow loses no waiter
    }
  }

  /** Returns whether a signal ended the wait. An interrupt that came after it stays pending. */
  private boolean waitInterruptibly(Wait wait) throws InterruptedException {
    checkNotInTransaction();
    OwnedLock.throwIfInterrupted();
    if (waitForSignal(wait)) {
      return true;
    }
    OwnedLock.throwIfInterrupted();
    return false;
  }

  /**
   * Whatever could fail for want of stack fails before the lock is released. A step that finds no
   * heap after that is repeated, since the caller must get the lock back.
   */
  private boolean waitForSignal(Wait wait) {
    lock.checkOwner();
    lock.requireRoomToAwait();
    Entry entry = new Entry(new Waiter(lock.fair));
    Waiter waiter = entry.waiter;
    Wait forLock = Wait.uninterruptibly();
    entries.addLast(entry);
    long holds;
    try {
      holds = lock.releaseAll();
    } catch (OutOfMemoryError inWrappedLock) {
      lock.enqueue(waiter); // as one that gives up, so that no signal is spent on it
      lock.leaveQueue(waiter);
      throw inWrappedLock;
    }
    boolean gaveUp = false;
    for (int round = 0; ; round = Backoff.idle(round)) {
      try {
        gaveUp |= !parkUntilSignalled(entry, wait) && lock.enqueue(waiter);
        reacquire(waiter, forLock);
        lock.restoreHolds(holds, forLock);
        entries.unlink(entry);
        wait.end();
        forLock.end();
        return !gaveUp;
      } catch (VirtualMachineError noRoom) {
        // Each step above does nothing once it has been done.
      }
    }
  }

  /** Returns false if the wait is over first. */
  private boolean parkUntilSignalled(Entry entry, Wait wait) {
    Waiter waiter = entry.waiter;
    // The status is set before each read of "hasTicket", so the signaller's release sees it. An
    // earlier release can wake the waiter while it is being queued, and so reset the status.
    do {
      waiter.status = Status.PARKED;
      if (!waiter.hasTicket && !wait.isOver()) {
        wait.parkCooperatively(this, entry);
      }
    } while (!waiter.hasTicket && !wait.isOver());
    if (waiter.status != Status.RUNNING) { // which whoever woke it has usually set
      waiter.status = Status.RUNNING;
    }
    return waiter.hasTicket;
  }

  private void reacquire(Waiter waiter, Wait forLock) {
    if (!lock.isOwner() && !tryFollowSignaller(waiter)) {
      Flight.LockWait event = lock.beginWait();
      OwnedLock.endWait(event, lock.awaitTurn(waiter, forLock));
    }
    lock.leaveQueue(waiter);
  }

  /** A signaller that has not gone to wait may be between two sections, and is left to go on. */
  private boolean tryFollowSignaller(Waiter waiter) {
    return lock.queue.first == waiter
        && lock.wasLeftToAwait(lock.version())
        && lock.tryAcquireOutOfTurn();
  }

  private static void checkNotInTransaction() {
    Scouts.stop();
    if (Transactions.isActive()) {
      throw new IllegalStateException(
          "cannot wait on a condition inside a transaction, which may run more than once");
    }
  }

  private Object writeReplace() {
    return new SerialForm(lock);
  }

  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a condition is read from its serial form");
  }

  /** Format 1. The copy belongs to the copy of the lock, and has no waiters. */
  private record SerialForm(TxLock lock) implements Serializable {
    private Object readResolve() {
      return lock.newCondition();
    }
  }

  /** A waiter that has given up is in the lock's queue too, so it needs other links here. */
  private static final class Entry extends Chain.Link<Entry> implements BooleanSupplier {
    final Waiter waiter;

    Entry(Waiter waiter) {
      this.waiter = waiter;
    }

    /** Whether the waiter may have been unparked. */
    @Override
    public boolean getAsBoolean() {
      return waiter.hasTicket || waiter.status != Status.PARKED;
    }
  }
}
