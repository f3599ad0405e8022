package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.locks.Waiter.Status;
import org.agrona.concurrent.IdleStrategy;

/**
 * How a thread watches the lock word. Every loop here is timed, in nanoseconds because a pause
 * instruction lasts from 1 to 50 of them, depending on the processor.
 *
 * <p>Short sections are fastest when one thread runs many in a row, with the lock and the data in
 * its own cache. So the first waiter does not take the lock in the instant between two sections. It
 * takes a lock that stays free, and backs off from one that does not until it is starving.
 */
final class Polling {
  /** About twice what parking and being woken cost, which is the most that spinning can save. */
  private static final long SPIN_NANOS = 20_000;

  /** A virtual thread parks in about a microsecond, and its carrier may have other work. */
  private static final long VIRTUAL_SPIN_NANOS = 2_000;

  /** The waiter's own read took the lock's cache line; a barging thread needs this to get it. */
  private static final long GRACE_NANOS = 800;

  /** Each look costs the running thread a cache miss or two, so start at some ten times that. */
  private static final long FIRST_BACK_OFF_NANOS = 4_000;

  /**
   * A virtual thread's grace, and its first back-off. Its timed park goes through the scheduler's
   * timer, and costs tens of untimed ones. So it starts low enough to spin through a short burst of
   * sections, such as a producer's before it waits on a condition.
   */
  private static final long VIRTUAL_PAUSE_NANOS = 250;

  /** Doubling stops here: this, plus timer slack, is how long a deserted lock can go unnoticed. */
  private static final long MAX_BACK_OFF_NANOS = 128_000;

  /** Long enough for several warm sections of other scouts. */
  private static final long WARM_SPIN_NANOS = 10_000;

  /** A couple of hand-overs. It doubles for each further round of the pause. */
  private static final long FIRST_PAUSE_NANOS = 1_000;

  /** 7 microseconds in all, about what waking a successor delays the releaser of a JDK lock. */
  private static final int PAUSE_ROUNDS = 3;

  /** Two sections per first round: at a lower rate, taking turns would be no slower. */
  private static final int FIRST_PAUSE_TICKS = 4;

  /** How long a user's strategy may run before the waiter parks, so that long waits are free. */
  private static final long STRATEGY_NANOS = 1_000_000;

  private Polling() {}

  /** The first waiter's tries for the lock. False means that it is time to park, or to give up. */
  static boolean compete(Mutex lock, Waiter waiter, Wait wait) {
    lock.noteRunning(waiter);
    IdleStrategy strategy = waiter.idleStrategy;
    return strategy == null ? spin(lock, waiter, wait) : idle(lock, wait, strategy);
  }

  /** Lets a thread that has just scouted try for the lock before it queues. */
  static boolean spinWhileWarm(Mutex lock) {
    long limit = Math.min(WARM_SPIN_NANOS, spinLimit());
    long start = System.nanoTime();
    while (!lock.isReserved() && Threads.spinWithin(start, limit)) {
      if (lock.tryAcquire()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Holds back a thread that has handed a fair lock over and wants it again at once, for as long as
   * its successor runs short sections back to back. Otherwise the two would take strict turns, and
   * pay several cache misses for each section.
   */
  static void pauseAfterHandOver(Mutex lock) {
    if (spinLimit() < SPIN_NANOS || lock.queue.length() > 1) {
      return;
    }
    long seen = lock.version();
    for (int round = 0; round < PAUSE_ROUNDS; round++) {
      Threads.spinFor(FIRST_PAUSE_NANOS << round);
      long now = lock.version();
      if (now - seen < (FIRST_PAUSE_TICKS << round) || lock.hasQueuedThreads()) {
        return;
      }
      seen = now;
    }
  }

  /** How long the calling thread may spin at a stretch. */
  static long spinLimit() {
    if (!Threads.spinningCanHelp()) {
      return 0;
    }
    return Threads.isVirtual() ? VIRTUAL_SPIN_NANOS : SPIN_NANOS;
  }

  private static boolean spin(Mutex lock, Waiter waiter, Wait wait) {
    long limit = spinLimit();
    long grace = waiter.isVirtual ? VIRTUAL_PAUSE_NANOS : GRACE_NANOS;
    long backOff = waiter.isVirtual ? VIRTUAL_PAUSE_NANOS : FIRST_BACK_OFF_NANOS;
    long start = System.nanoTime();
    long seen = lock.version();
    do {
      if (!Mutex.isFree(seen)) {
        Thread.onSpinWait();
      } else if (!waiter.isStarving() && limit > 0 && !lock.wasLeftToAwait(seen)) {
        Threads.spinFor(grace);
      }
      long now = lock.version();
      if (lock.queue.first != waiter) {
        return false; // a waiter of higher rank has gone ahead
      }
      if (now == seen && Mutex.isFree(seen) && lock.tryAcquireAt(seen)) {
        return true;
      }
      if (wasAcquiredBetween(seen, now) && !waiter.isStarving()) {
        backOff(lock, waiter, wait, backOff, limit);
        backOff = Math.min(2 * backOff, MAX_BACK_OFF_NANOS);
        lock.noteRunning(waiter); // so this branch, and its fresh start, ends at the deadline
        start = System.nanoTime();
        now = lock.version();
      }
      seen = now;
    } while (System.nanoTime() - start < limit && !wait.isOver());
    return false;
  }

  /** A long pause is a timed park, for which the threads that barge pay no wake-up. */
  private static void backOff(Mutex lock, Waiter waiter, Wait wait, long nanos, long spinLimit) {
    if (nanos <= spinLimit) {
      Threads.spinFor(nanos);
      return;
    }
    waiter.status = Status.BACKING_OFF;
    if (!waiter.isStarving()) {
      wait.parkAtMost(lock, nanos);
    }
    waiter.status = Status.RUNNING;
  }

  private static boolean idle(Mutex lock, Wait wait, IdleStrategy strategy) {
    long start = System.nanoTime();
    strategy.reset();
    while (!lock.tryAcquireOutOfTurn()) {
      if (System.nanoTime() - start >= STRATEGY_NANOS || wait.isOver()) {
        return false;
      }
      strategy.idle();
    }
    return true;
  }

  private static boolean wasAcquiredBetween(long earlierVersion, long laterVersion) {
    return (earlierVersion + 1) >> 1 != (laterVersion + 1) >> 1;
  }
}
