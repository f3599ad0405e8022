package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.locks.AahtmReadWriteLock;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/**
 * Reads, writes and downgrades in every way, around ordinary fields that only the lock protects.
 */
@SuppressWarnings("LockNotBeforeTry") // holds are taken in one method and released in another
final class ReadWriteWorkload implements Workload {
  private final AahtmReadWriteLock lock;
  private final boolean usesCondition;
  private final Condition turnChanged;
  private final AtomicLong tickets = new AtomicLong();
  private final LongAdder writes = new LongAdder();
  private long turn;

  // Equal, but for the middle of a write.
  private long left;
  private long right;

  /** If {@code usesCondition}, workers also pass a turnstile in the order of their tickets. */
  ReadWriteWorkload(AahtmReadWriteLock lock, boolean usesCondition) {
    this.lock = lock;
    this.usesCondition = usesCondition;
    turnChanged = lock.writeLock().newCondition();
  }

  @Override
  public void step(Worker worker) throws InterruptedException {
    boolean writing = worker.oneIn(4);
    if (usesCondition && worker.oneIn(4)) {
      passTurnstile(worker);
    } else if (acquire(worker, writing)) {
      if (writing) {
        writeAndRelease(worker);
      } else {
        readAndRelease(worker);
      }
    }
    Violation.requireEqual(
        0, lock.getReadHoldCount() + lock.getWriteHoldCount(), "the holds after a step");
  }

  private boolean acquire(Worker worker, boolean writing) throws InterruptedException {
    Lock side = writing ? lock.writeLock() : lock.readLock();
    switch (worker.below(5)) {
      case 0 -> {
        return side.tryLock();
      }
      case 1 -> {
        return side.tryLock(worker.timeout(), MICROSECONDS);
      }
      case 2 -> side.lockInterruptibly();
      case 3 -> worker.keepingInterrupt(() -> lockWithScout(writing));
      default -> worker.keepingInterrupt(side::lock);
    }
    return true;
  }

  private void lockWithScout(boolean writing) {
    if (writing) {
      lock.writeLock().lock(() -> left);
    } else {
      lock.readLock().lock(() -> right);
    }
  }

  private void readAndRelease(Worker worker) {
    try {
      long seen = left;
      worker.dawdle();
      if (worker.oneIn(8)) {
        lock.readLock().lock(); // must not wait for a writer that waits for this thread
        lock.readLock().unlock();
        Violation.require(!lock.writeLock().tryLock(), "a reader upgraded");
      }
      Violation.requireEqual(seen, right, "the second of two fields, under the read lock");
    } finally {
      lock.readLock().unlock();
    }
  }

  private void writeAndRelease(Worker worker) {
    boolean downgrades = worker.oneIn(4);
    try {
      write(worker);
      if (downgrades) {
        lock.readLock().lock();
      }
    } finally {
      lock.writeLock().unlock();
    }
    if (downgrades) {
      readAndRelease(worker);
    }
  }

  private void write(Worker worker) {
    long value = left + 1;
    left = value;
    worker.dawdle();
    Violation.requireEqual(lock.getReadHoldCount(), lock.getReadLockCount(), "a writer's readers");
    right = value;
    writes.increment();
  }

  /** Waits with both locks held, which the wait must give up and take back. */
  private void passTurnstile(Worker worker) {
    long ticket = tickets.getAndIncrement();
    worker.dawdle();
    lock.writeLock().lock();
    lock.readLock().lock();
    try {
      while (turn != ticket) {
        try {
          if (worker.oneIn(2)) {
            turnChanged.await();
          } else {
            turnChanged.await(worker.timeout(), MICROSECONDS);
          }
        } catch (InterruptedException expected) {
          // Those behind need this ticket to be used.
        }
      }
      turn++;
      turnChanged.signalAll();
      write(worker);
    } finally {
      lock.readLock().unlock();
      lock.writeLock().unlock();
    }
  }

  @Override
  public void check() {
    Violation.requireEqual(0, lock.getQueueLength(), "an idle lock's queue");
    Violation.require(lock.writeLock().tryLock(), "an idle lock cannot be taken");
    try {
      Violation.requireEqual(writes.sum(), left, "the first field");
      Violation.requireEqual(left, right, "the second field");
      Violation.requireEqual(tickets.get(), turn, "turns");
      Violation.require(!lock.hasWaiters(turnChanged), "an idle condition has waiters");
    } finally {
      lock.writeLock().unlock();
    }
  }
}
