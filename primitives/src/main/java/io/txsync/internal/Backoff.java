package io.txsync.internal;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Waits out a section that is a few instructions long unless its thread has been preempted, and
 * whose end nobody announces. The caller counts the rounds, so a wait allocates nothing; Agrona's
 * {@code BackoffIdleStrategy} is a padded object per waiter, and stops parking once interrupted.
 */
public final class Backoff {
  /** Doubling from one pause, these add up to a few microseconds: ample for a running thread. */
  private static final int SPIN_ROUNDS = 8;

  /** The other thread was preempted; if that was on this core, a yield lets it finish. */
  private static final int YIELD_ROUNDS = 4;

  /** Shorter sleeps are rounded up to about this by the operating system anyway. */
  private static final long FIRST_PARK_NANOS = 50_000;

  /** Caps a sleep at 1.6 ms, about the time slice that a preempted thread has to sit out. */
  private static final int MAX_PARK_DOUBLINGS = 5;

  /** The round from which on the waits grow no longer. */
  public static final int LAST_ROUND = SPIN_ROUNDS + YIELD_ROUNDS + MAX_PARK_DOUBLINGS;

  /** About the length of a short section, which a rival needs to finish. */
  private static final long FIRST_RANDOM_NANOS = 250;

  /** Up to 16 microseconds. Beyond that, waiting for a lock would be cheaper. */
  private static final int MAX_RANDOM_DOUBLINGS = 6;

  private Backoff() {}

  /** Initializes the classes that a random pause needs, and takes no time otherwise. */
  public static void load() {
    if (Threads.spinningCanHelp()) {
      var unused = ThreadLocalRandom.current();
    }
  }

  /**
   * Spins for a random time, which parts two rivals. Its limit doubles with {@code failures}, from
   * 1.
   */
  public static void randomPause(int failures) {
    if (Threads.spinningCanHelp()) {
      long limit = FIRST_RANDOM_NANOS << Math.min(failures - 1, MAX_RANDOM_DOUBLINGS);
      Threads.spinFor(ThreadLocalRandom.current().nextLong(limit));
    }
  }

  /** Whether {@link #idle} only spins in this round. */
  public static boolean keepsCore(int round) {
    return round < SPIN_ROUNDS && Threads.spinningCanHelp();
  }

  /** Waits for longer the higher {@code round} is, and returns the next round. Start from 0. */
  @SuppressWarnings("ThreadPriorityCheck") // the yield is a hint; progress rests on the park
  public static int idle(int round) {
    if (keepsCore(round)) {
      Threads.pause(1 << round);
    } else if (round < SPIN_ROUNDS + YIELD_ROUNDS) {
      try {
        Thread.yield();
      } catch (OutOfMemoryError noRoom) {
        // A virtual thread takes heap to unmount. The caller may be unable to give up.
      }
    } else {
      sleep(FIRST_PARK_NANOS << (round - SPIN_ROUNDS - YIELD_ROUNDS));
    }
    return Math.min(round + 1, LAST_ROUND);
  }

  /** An interrupt sets a flag and grants a permit, and either would end a park at once. */
  private static void sleep(long nanos) {
    boolean interrupted = Thread.interrupted();
    if (interrupted) {
      LockSupport.parkNanos(1); // uses the permit up
    }
    try {
      LockSupport.parkNanos(nanos);
    } catch (OutOfMemoryError noRoom) {
      // As for a yield.
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
