package io.txsync.locks;

import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.function.Supplier;

/** A lock that is taken, released and inspected through another. */
@SuppressWarnings("LockNotBeforeTry")
abstract class ForwardingLock implements TxLock {
  final TxLock fallback;

  ForwardingLock(TxLock fallback) {
    this.fallback = Objects.requireNonNull(fallback, "fallback");
  }

  /** Called before any question whose answer depends on who holds the lock. */
  abstract void beforeOwnerQuery();

  @Override
  public void lock() {
    fallback.lock();
  }

  @Override
  public void lock(Supplier<?> scout) {
    fallback.lock(scout);
  }

  @Override
  public void lockInterruptibly() throws InterruptedException {
    fallback.lockInterruptibly();
  }

  @Override
  public boolean tryLock() {
    return fallback.tryLock();
  }

  @Override
  public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
    return fallback.tryLock(timeout, unit);
  }

  @Override
  public void unlock() {
    fallback.unlock();
  }

  @Override
  public Condition newCondition() {
    return fallback.newCondition();
  }

  @Override
  public int getHoldCount() {
    beforeOwnerQuery();
    return fallback.getHoldCount();
  }

  @Override
  public boolean isHeldByCurrentThread() {
    beforeOwnerQuery();
    return fallback.isHeldByCurrentThread();
  }

  @Override
  public boolean isLocked() {
    beforeOwnerQuery();
    return fallback.isLocked();
  }

  @Override
  public boolean isFair() {
    return fallback.isFair();
  }

  @Override
  public boolean hasQueuedThreads() {
    return fallback.hasQueuedThreads();
  }

  @Override
  public boolean hasQueuedThread(Thread thread) {
    return fallback.hasQueuedThread(thread);
  }

  @Override
  public int getQueueLength() {
    return fallback.getQueueLength();
  }

  @Override
  public boolean hasWaiters(Condition condition) {
    return fallback.hasWaiters(condition);
  }

  @Override
  public int getWaitQueueLength(Condition condition) {
    return fallback.getWaitQueueLength(condition);
  }
}
