package io.txsync.barriers;

import io.txsync.barriers.Sleepers.Sleeper;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;

/** How one barrier's parties wait for a phase to end: spin, then yield, then park. */
final class PhaseWaiting {
  /** Polls before the first look at the clock, which would itself delay a short phase. */
  private static final int POLLS_PER_CLOCK_READ = 32;

  /** Short, because the missing party may be waiting for this very core. */
  private static final long SPIN_NANOS = Long.getLong("bspin", 4_000);

  /** Several times what parking and being woken cost; a longer wait hardly notices those. */
  private static final long YIELD_NANOS = Long.getLong("byield", 100_000);

  /**
   * A yield that lasts this long gave a whole time slice away. If that went to a thread that is not
   * a party, parking would have been far better, as a woken thread preempts and a yielder does not.
   */
  private static final long SLOW_YIELD_NANOS = 500_000;

  /** Parking for this many times the length of a slow yield keeps the loss from those near 10%. */
  private static final int YIELD_BAN_FACTOR = 8;

  private final Object blocker;
  private final boolean partiesFitCores;

  /** The time until which nobody yields. */
  private volatile long yieldBanEnd = System.nanoTime();

  PhaseWaiting(Object blocker, int parties) {
    this.blocker = blocker;
    this.partiesFitCores = parties <= Threads.CORES;
  }

  /** Waits until the phase of {@code state} has ended, or the wait is over; tells which. */
  boolean awaitEnd(Phases phases, long state, Wait wait) {
    if (partiesFitCores && spin(phases, state)) {
      return true;
    }
    // A virtual thread parks as cheaply as it yields, and then stays out of the scheduler's queue.
    if (!Threads.isVirtual() && yieldWhileBrief(phases, state, wait)) {
      return true;
    }
    return park(phases, state, wait);
  }

  private static boolean spin(Phases phases, long state) {
    if (poll(phases, state)) {
      return true;
    }
    long start = System.nanoTime();
    do {
      if (poll(phases, state)) {
        return true;
      }
    } while (System.nanoTime() - start < SPIN_NANOS);
    return false;
  }

  private static boolean poll(Phases phases, long state) {
    int polls = 0;
    while (polls < POLLS_PER_CLOCK_READ) {
      if (phases.hasEnded(state)) {
        return true;
      }
      // Each arrival has to take the word's cache line back from the pollers, so those with many
      // arrivals ahead of them look less often.
      int pauses = Math.min(Math.max(phases.missing(phases.state()), 1), POLLS_PER_CLOCK_READ);
      Threads.pause(pauses);
      polls += pauses;
    }
    return false;
  }

  @SuppressWarnings("ThreadPriorityCheck") // the yield is a hint; progress rests on the park
  private boolean yieldWhileBrief(Phases phases, long state, Wait wait) {
    long start = System.nanoTime();
    if (start - yieldBanEnd < 0) {
      return false;
    }
    long now = start;
    while (now - start < YIELD_NANOS && !wait.isOver()) {
      long before = now;
      Thread.yield();
      now = System.nanoTime();
      if (now - before > SLOW_YIELD_NANOS) {
        yieldBanEnd = now + YIELD_BAN_FACTOR * (now - before);
      }
      if (phases.hasEnded(state)) {
        return true;
      }
    }
    return false;
  }

  private boolean park(Phases phases, long state, Wait wait) {
    Sleeper sleeper = phases.sleepers.add();
    try {
      while (!phases.hasEnded(state)) {
        if (wait.isOver()) {
          return false;
        }
        if (sleeper.isPending()) {
          wait.parkCooperatively(blocker);
        } else {
          sleeper = phases.sleepers.add();
        }
      }
      return true;
    } finally {
      sleeper.cancel();
      wait.end();
    }
  }
}
