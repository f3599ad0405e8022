package io.txsync.locks;

import java.io.Serializable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.api.Nested;

class AahtmMutexTest {
  @Nested
  class Default implements TxLockContract, ScoutContract {
    @Override
    public TxLock newLock() {
      return new AahtmMutex();
    }
  }

  @Nested
  class AroundAFairLock implements TxLockContract, ScoutContract, FifoContract {
    @Override
    public TxLock newLock() {
      return new AahtmMutex(new ReentrantLock(true));
    }
  }

  @Nested
  class AroundALockWithoutReentrancyOrConditions implements TxLockContract, ScoutContract {
    @Override
    public TxLock newLock() {
      return new AahtmMutex(new WriteLock(new StampedLock()));
    }

    /** Not a test here: waiters park on the wrapped lock, which has no owner. */
    @Override
    public void threadDumpShowsWhoHoldsWhatAWaiterWants() {}

    /** Not a test here, for the same reason. */
    @Override
    public void jvmDetectsADeadlock() {}
  }

  /** {@link StampedLock#asWriteLock}, made serializable as the contract needs. */
  @SuppressWarnings("LockNotBeforeTry")
  private record WriteLock(StampedLock stamped) implements Lock, Serializable {
    @Override
    public void lock() {
      stamped.asWriteLock().lock();
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
      stamped.asWriteLock().lockInterruptibly();
    }

    @Override
    public boolean tryLock() {
      return stamped.asWriteLock().tryLock();
    }

    @Override
    public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
      return stamped.asWriteLock().tryLock(time, unit);
    }

    @Override
    public void unlock() {
      stamped.asWriteLock().unlock();
    }

    @Override
    public Condition newCondition() {
      return stamped.asWriteLock().newCondition();
    }
  }
}
