package io.txsync.locks;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxCallable;
import io.txsync.stm.TxRunnable;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock with every public method of {@link ReentrantLock}, under the same name and with
 * the same meaning, and three more: {@link #lock(Supplier)}, {@link #atomic(TxCallable)} and {@link
 * #stats}.
 *
 * <p>Inside a {@linkplain Scouting scout} these locks only pretend: every way of acquiring succeeds
 * at once, the lock reports that it is held, releasing and signalling do nothing, and waiting on a
 * condition ends the scout. Inside any other transaction, waiting on a condition throws {@link
 * IllegalStateException}.
 */
public interface TxLock extends Lock {
  /**
   * Acquires the lock as {@link #lock()} does, and may first run {@code scout} on the calling
   * thread to warm its cache. A lock that does not scout ignores it.
   *
   * @param scout reads what the critical section will touch. It runs <em>without</em> the lock, any
   *     number of times, and must keep the rules in {@link Scouting}
   */
  void lock(Supplier<?> scout);

  /**
   * Runs {@code body} as {@link Stm#atomic(TxCallable)} does, and while no other thread holds this
   * lock. A scouting or eliding lock may run the body without taking the lock, so it must not write
   * ordinary memory. Inside another transaction, the lock stays held until that attempt ends. It is
   * released while a {@linkplain Stm#retry retry} waits.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  <T extends @Nullable Object, X extends Exception> T atomic(TxCallable<T, X> body) throws X;

  /**
   * As {@link #atomic(TxCallable)}, for a body without a result.
   *
   * @throws X if the body throws it, after its writes have been rolled back
   */
  <X extends Exception> void atomic(TxRunnable<X> body) throws X;

  /** Returns what this lock has done so far. */
  LockStats stats();

  /** Returns how many times the calling thread holds this lock. */
  int getHoldCount();

  /** Whether the calling thread holds this lock. */
  boolean isHeldByCurrentThread();

  /** Whether any thread holds this lock. For monitoring: the answer can be stale at once. */
  boolean isLocked();

  /** Whether the lock is granted strictly in order of arrival. */
  boolean isFair();

  /** Whether any thread is queued for this lock. For monitoring. */
  boolean hasQueuedThreads();

  /** Whether {@code thread} is queued for this lock. For monitoring. */
  boolean hasQueuedThread(Thread thread);

  /** Returns how many threads are queued for this lock. For monitoring. */
  int getQueueLength();

  /**
   * Whether any thread waits on {@code condition}.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold this lock
   * @throws IllegalArgumentException if the condition belongs to another lock
   */
  boolean hasWaiters(Condition condition);

  /**
   * Returns how many threads wait on {@code condition}.
   *
   * @throws IllegalMonitorStateException if the calling thread does not hold this lock
   * @throws IllegalArgumentException if the condition belongs to another lock
   */
  int getWaitQueueLength(Condition condition);
}
