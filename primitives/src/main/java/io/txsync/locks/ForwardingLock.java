package io.txsync.locks;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.function.Supplier;

/**
 * A lock that is taken, released and inspected through another.
 *
 * <p>An elided section has no true answer to who holds the lock. If it took the lock, it could
 * signal a waiter that would then not see its writes. So in both cases it starts again.
 */
@SuppressWarnings("LockNotBeforeTry")
abstract class ForwardingLock implements TxLock {
  final OwnedLock mutex;

  ForwardingLock(OwnedLock mutex) {
    this.mutex = mutex;
  }

  @Override
  public void lock() {
    mutex.requireRealLock();
    mutex.lock();
  }

  @Override
  public void lock(Supplier<?> scout) {
    mutex.requireRealLock();
    mutex.lock(scout);
  }

  @Override
  public void lockInterruptibly() throws InterruptedException {
    mutex.requireRealLock();
    mutex.lockInterruptibly();
  }

  @Override
  public boolean tryLock() {
    mutex.requireRealLock();
    return mutex.tryLock();
  }

  @Override
  public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
    mutex.requireRealLock();
    return mutex.tryLock(timeout, unit);
  }

  @Override
  public void unlock() {
    mutex.unlock();
  }

  @Override
  public Condition newCondition() {
    return mutex.newCondition();
  }

  @Override
  public int getHoldCount() {
    mutex.requireRealLock();
    return mutex.getHoldCount();
  }

  @Override
  public boolean isHeldByCurrentThread() {
    mutex.requireRealLock();
    return mutex.isHeldByCurrentThread();
  }

  @Override
  public boolean isLocked() {
    mutex.requireRealLock();
    return mutex.isLocked();
  }

  @Override
  public boolean isFair() {
    return mutex.isFair();
  }

  @Override
  public boolean hasQueuedThreads() {
    return mutex.hasQueuedThreads();
  }

  @Override
  public boolean hasQueuedThread(Thread thread) {
    return mutex.hasQueuedThread(thread);
  }

  @Override
  public int getQueueLength() {
    return mutex.getQueueLength();
  }

  @Override
  public boolean hasWaiters(Condition condition) {
    return mutex.hasWaiters(condition);
  }

  @Override
  public int getWaitQueueLength(Condition condition) {
    return mutex.getWaitQueueLength(condition);
  }
}
