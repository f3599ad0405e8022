package io.txsync.locks;

import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.spi.InScout;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/**
 * A condition of an {@link OwnedLock}.
 *
 * <p>A signal does not wake its waiter, which would only find the lock held. It puts the waiter's
 * ticket in the lock's line, and a release wakes it in its turn. A waiter that times out or is
 * interrupted queues its ticket itself. The two race to {@linkplain Waiter#settle settle} the wait,
 * so each ticket is queued once, and no signal is spent on a waiter that has given up.
 */
final class LockCondition implements Condition, Serializable {
  private static final long serialVersionUID = 1L;

  private final transient OwnedLock lock;

  /** Guarded by the lock, so one that gave up stays here until it has the lock again. */
  private final transient Chain<Waiter> waiters = new Chain<>();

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
    for (Waiter waiter = waiters.head(); waiter != null && count < limit; waiter = waiter.next) {
      if (!waiter.settled) {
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
    for (Waiter waiter = waiters.head();
        waiter != null && signalled < limit;
        waiter = waiters.head()) {
      waiters.unlink(waiter);
      if (waiter.settle()) {
        lock.enqueue(waiter.ticket);
        signalled++;
      }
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

  private boolean waitForSignal(Wait wait) {
    lock.checkOwner();
    Waiter waiter = new Waiter(new Ticket(lock.isFair(), null));
    waiters.addLast(waiter);
    int savedReentries = lock.releaseAll();
    boolean signalled = sleepUntilSettled(waiter, wait);
    if (!signalled) {
      lock.enqueue(waiter.ticket);
    }
    lock.reacquire(waiter.ticket, savedReentries);
    waiters.unlink(waiter);
    wait.end();
    return signalled;
  }

  private boolean sleepUntilSettled(Waiter waiter, Wait wait) {
    waiter.ticket.asleep = true; // before reading "settled": the signaller's release then sees it
    while (!waiter.settled) {
      if (wait.isOver() && waiter.settle()) {
        waiter.ticket.asleep = false;
        return false;
      }
      wait.parkCooperatively(this, () -> waiter.settled);
    }
    waiter.ticket.asleep = false;
    return true;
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

  private static final class Waiter extends Chain.Link<Waiter> {
    private static final VarHandle SETTLED =
        VarHandles.field(MethodHandles.lookup(), "settled", boolean.class);

    final Ticket ticket;
    volatile boolean settled;

    Waiter(Ticket ticket) {
      this.ticket = ticket;
    }

    /** Ends the wait. Whoever gets true must queue the ticket. */
    boolean settle() {
      return SETTLED.compareAndSet(this, false, true);
    }
  }
}
