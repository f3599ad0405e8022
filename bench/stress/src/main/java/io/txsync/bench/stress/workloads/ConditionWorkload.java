package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;

/**
 * Waits on a lock's conditions. Workers pass a turnstile in the order of their tickets, which needs
 * every {@code signalAll}, or share one permit, which needs every {@code signal}.
 */
final class ConditionWorkload implements Workload {
  private final TxLock lock;
  private final Condition turnChanged;
  private final Condition permitFreed;
  private final AtomicLong tickets = new AtomicLong();
  private long turn;
  private boolean permitTaken;

  /** A permit that is awaited by retrying in {@code lock.atomic}. */
  private final TxInt cellPermits = new TxInt(1);

  ConditionWorkload(TxLock lock) {
    this.lock = lock;
    turnChanged = lock.newCondition();
    permitFreed = lock.newCondition();
  }

  @Override
  public void step(Worker worker) throws InterruptedException {
    switch (worker.below(3)) {
      case 0 -> passTurnstile(worker);
      case 1 -> {
        takePermit(worker);
        worker.dawdle();
        returnPermit();
      }
      default -> {
        lock.atomic(this::takeCellPermit);
        worker.dawdle();
        lock.atomic(() -> cellPermits.set(cellPermits.get() + 1));
      }
    }
  }

  private void passTurnstile(Worker worker) {
    long ticket = tickets.getAndIncrement();
    worker.dawdle();
    lock.lock();
    try {
      while (turn != ticket) {
        try {
          await(turnChanged, worker);
        } catch (InterruptedException expected) {
          // Those behind need this ticket to be used.
        }
      }
      turn++;
      turnChanged.signalAll();
    } finally {
      lock.unlock();
    }
  }

  private void takePermit(Worker worker) throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (permitTaken) {
        await(permitFreed, worker);
      }
      permitTaken = true;
    } finally {
      lock.unlock();
    }
  }

  private void returnPermit() {
    lock.lock();
    try {
      Violation.require(permitTaken, "two threads had the one permit");
      permitTaken = false;
      permitFreed.signal();
    } finally {
      lock.unlock();
    }
  }

  private void takeCellPermit() throws InterruptedException {
    if (cellPermits.get() == 0) {
      Stm.retryInterruptibly();
    }
    cellPermits.add(-1);
  }

  /** Waits once, with the lock held twice. */
  @SuppressWarnings("WaitNotInLoop") // the callers loop
  private void await(Condition condition, Worker worker) throws InterruptedException {
    lock.lock();
    try {
      switch (worker.below(5)) {
        case 0 -> condition.awaitNanos(MICROSECONDS.toNanos(worker.timeout()));
        case 1 -> condition.await(worker.timeout(), MICROSECONDS);
        case 2 -> worker.keepingInterrupt(condition::awaitUninterruptibly);
        default -> condition.await();
      }
    } finally {
      worker.require(lock.getHoldCount() == 2, "a wait did not restore the hold count");
      lock.unlock();
    }
  }

  @Override
  public void check() {
    Violation.require(lock.tryLock(), "an idle lock cannot be taken");
    try {
      Violation.requireEqual(tickets.get(), turn, "turns");
      Violation.require(!permitTaken, "the permit was lost");
      Violation.requireEqual(1, cellPermits.get(), "permits in the cell");
      Violation.require(
          !lock.hasWaiters(turnChanged) && !lock.hasWaiters(permitFreed),
          "an idle condition has waiters");
    } finally {
      lock.unlock();
    }
  }
}
