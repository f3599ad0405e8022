package io.txsync.internal;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The terms of one thread's wait: whether an interrupt or a deadline ends it, and how to park
 * accordingly. Any park may return for no reason, so callers loop.
 */
public final class Wait {
  private enum Clock {
    NONE,
    NANO_TIME,
    WALL
  }

  /** Together about what parking and being woken costs, which the waker would have to share. */
  private static final int POLLS = 4;

  /**
   * Each poll takes the other thread's cache lines away, so it gets some hundred steps in between.
   */
  private static final long POLL_INTERVAL_NANOS = 4000;

  /** Several time slices, so that it outlasts a release that is preempted. */
  private static final long RELEASE_NANOS = 20_000_000;

  private static final Wait INTERRUPTIBLE = new Wait(true, Clock.NONE, 0);

  private final boolean interruptible;
  private final Clock clock;
  private final long deadline;

  /** An interrupt that an uninterruptible wait took off the thread so that it could park. */
  private boolean interruptHeldBack;

  private Wait(boolean interruptible, Clock clock, long deadline) {
    this.interruptible = interruptible;
    this.clock = clock;
    this.deadline = deadline;
  }

  /** A wait that nothing cuts short. The caller must {@link #end} it. */
  public static Wait uninterruptibly() {
    return new Wait(false, Clock.NONE, 0);
  }

  /** A wait that an interrupt ends. */
  public static Wait interruptibly() {
    return INTERRUPTIBLE;
  }

  /** A wait that an interrupt or the passing of {@code nanos} ends. */
  public static Wait forNanos(long nanos) {
    // Without the floor, the remainder of a very negative timeout would wrap to a positive one.
    return new Wait(true, Clock.NANO_TIME, System.nanoTime() + Math.max(nanos, 0));
  }

  /** A wait that an interrupt or the wall clock ends. */
  public static Wait untilEpochMillis(long deadline) {
    return new Wait(true, Clock.WALL, deadline);
  }

  /**
   * The stage before parking: polls {@code condition} for about as long as parking and being woken
   * would take, and tells whether it came true. A virtual thread parks cheaply, and does not spin.
   */
  public boolean spinUntil(BooleanSupplier condition) {
    if (!Threads.spinningCanHelp() || Threads.isVirtual()) {
      return false;
    }
    for (int poll = 0; poll < POLLS && !isOver(); poll++) {
      Threads.spinFor(POLL_INTERVAL_NANOS);
      if (condition.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Spins and then parks until {@code latch} opens, on these terms and for {@code maxNanos} at
   * most. Tells whether it opened. Keeps any interrupt. Not for waits by the wall clock.
   */
  public boolean await(CountDownLatch latch, long maxNanos) {
    long nanos = clock == Clock.NANO_TIME ? Math.min(maxNanos, remainingNanos()) : maxNanos;
    long end = System.nanoTime() + nanos;
    if (nanos > 0 && spinUntil(() -> latch.getCount() == 0)) {
      return true;
    }
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return latch.await(end - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
          if (interruptible) {
            return false;
          }
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Takes {@code lock} on these terms, which are not by the wall clock. Keeps any interrupt. */
  @SuppressWarnings("LockNotBeforeTry")
  public boolean acquire(Lock lock) {
    try {
      if (clock == Clock.NANO_TIME) {
        return lock.tryLock(remainingNanos(), TimeUnit.NANOSECONDS);
      } else if (interruptible) {
        lock.lockInterruptibly();
      } else {
        lock.lock();
      }
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** Whether the waiter should give up. Leaves the interrupt status as it is. */
  public boolean isOver() {
    if (interruptible && Thread.currentThread().isInterrupted()) {
      return true;
    }
    // No switch here or below: its table is a class, which a first wait may have no stack to load.
    return clock == Clock.NANO_TIME
        ? remainingNanos() <= 0
        : clock == Clock.WALL && System.currentTimeMillis() >= deadline;
  }

  /** The time left of a wait made by {@link #forNanos}. */
  public long remainingNanos() {
    return deadline - System.nanoTime();
  }

  /** Parks until unparked or the wait is over. */
  public void park(Object blocker) {
    if (clock == Clock.NONE) {
      LockSupport.park(blocker);
    } else if (clock == Clock.NANO_TIME) {
      LockSupport.parkNanos(blocker, remainingNanos());
    } else {
      LockSupport.parkUntil(blocker, deadline);
    }
    holdBackInterrupt();
  }

  /** As {@link #park}, for {@code maxNanos} at most. Not for waits by the wall clock. */
  public void parkAtMost(Object blocker, long maxNanos) {
    LockSupport.parkNanos(
        blocker, clock == Clock.NANO_TIME ? Math.min(maxNanos, remainingNanos()) : maxNanos);
    holdBackInterrupt();
  }

  /**
   * The first park after asking to be woken. A release that was under way by then has not checked
   * that it has the stack to wake anybody, so this returns by itself once that should be over.
   *
   * @return whether that time has passed
   */
  public boolean parkDuringRelease(Object blocker) {
    long start = System.nanoTime();
    parkAtMost(blocker, RELEASE_NANOS);
    return System.nanoTime() - start >= RELEASE_NANOS;
  }

  /**
   * As {@link #park}, for a wait on work that may not have started yet. A fork/join pool gets the
   * chance to add a thread to run that work, as it does in the JDK's untimed condition waits.
   *
   * @param woken whether the unpark may have come already. The pool's thread factory is user code
   *     that runs on this thread, and if it parks it uses up the permit
   */
  public void parkCooperatively(Object blocker, BooleanSupplier woken) {
    if (clock != Clock.NONE || !isInLivePool()) {
      park(blocker);
      return;
    }
    try {
      ForkJoinPool.managedBlock(new ManagedPark(blocker, woken));
    } catch (RejectedExecutionException | OutOfMemoryError noSpareThread) {
      parkUnless(woken, blocker);
    } catch (InterruptedException poolIsStopping) {
      Thread.currentThread().interrupt();
      parkUnless(woken, blocker);
    }
  }

  private void parkUnless(BooleanSupplier woken, Object blocker) {
    if (!woken.getAsBoolean()) {
      park(blocker);
    }
  }

  /** Gives the thread back an interrupt that arrived during an uninterruptible wait. */
  public void end() {
    if (interruptHeldBack) {
      Thread.currentThread().interrupt();
    }
  }

  /** A pool that is stopping answers each managed block with an interrupt, so none would sleep. */
  private static boolean isInLivePool() {
    return Thread.currentThread() instanceof ForkJoinWorkerThread worker
        && !worker.getPool().isTerminating();
  }

  private void holdBackInterrupt() {
    if (!interruptible && Thread.interrupted()) {
      interruptHeldBack = true;
    }
  }

  private final class ManagedPark implements ForkJoinPool.ManagedBlocker {
    private final Object blocker;
    private final BooleanSupplier woken;

    ManagedPark(Object blocker, BooleanSupplier woken) {
      this.blocker = blocker;
      this.woken = woken;
    }

    @Override
    public boolean block() {
      parkUnless(woken, blocker);
      return true;
    }

    @Override
    public boolean isReleasable() {
      return woken.getAsBoolean();
    }
  }
}
