package io.txsync.locks;

import io.txsync.internal.Wait;
import java.io.Serializable;

/**
 * A {@link TatasLock} for which some callers go first.
 *
 * <pre>{@code
 * PriorityTatasLock lock = new PriorityTatasLock();
 * lock.lockWithPriority(); // ahead of the threads that called lock()
 * try { ... } finally { lock.unlock(); }
 * }</pre>
 */
public final class PriorityTatasLock extends OwnedLock {
  private static final long serialVersionUID = 1L;

  /** Creates a lock. */
  public PriorityTatasLock() {
    super(false);
  }

  /**
   * Acquires the lock as {@link #lock()} does, but ahead of every thread that waits without
   * priority. Those that have it go in their order of arrival, and can starve the others. The
   * untimed {@code tryLock()} still takes a free lock whoever waits.
   */
  public void lockWithPriority() {
    lockAhead();
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return TatasAlgorithm.acquire(this, wait, scout);
  }

  private Object writeReplace() {
    return new SerialForm();
  }

  /** Format 1. */
  private record SerialForm() implements Serializable {
    private Object readResolve() {
      return new PriorityTatasLock();
    }
  }
}
