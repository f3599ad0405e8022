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

  /** Called before the lock is taken, or asked who holds it. */
  abstract void requireRealLock();

  @Override
  public void lock() {
    requireRealLock();
    fallback.lock();
  }

  @Override
  public void lock(Supplier<?> scout) {
    requireRealLock();
    fallback.lock(scout);
  }

  @Override
  public void lockInterruptibly() throws InterruptedException {
    requireRealLock();
    fallback.lockInterruptibly();
  }

  @Override
  public boolean tryLock() {
    requireRealLock();
    return fallback.tryLock();
  }

  @Override
  public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
    requireRealLock();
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
    requireRealLock();
    return fallback.getHoldCount();
  }

  @Override
  public boolean isHeldByCurrentThread() {
    requireRealLock();
    return fallback.isHeldByCurrentThread();
  }

  @Override
  public boolean isLocked() {
    requireRealLock();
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
