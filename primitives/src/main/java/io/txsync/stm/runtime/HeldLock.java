package io.txsync.stm.runtime;

/** A reentrant lock that a transaction holds, and gives up while it waits. */
public interface HeldLock {
  /** Takes one hold. */
  void lock();

  /** Gives up one hold. */
  void unlock();

  /** Whether the calling thread has a hold. */
  boolean isHeldByCurrentThread();
}
