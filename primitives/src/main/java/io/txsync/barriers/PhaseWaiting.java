package io.txsync.barriers;

import io.txsync.barriers.Sleepers.Sleeper;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.internal.Yielding;

/** How one barrier's parties wait for a phase to end: spin, then yield, then park. */
final class PhaseWaiting {
  /** Polls before the first look at the clock, which would itself delay a short phase. */
  private static final int POLLS_PER_CLOCK_READ = 32;

  /** Short, because the missing party may be waiting for this very core. */
  private static final long SPIN_NANOS = 4_000;

  private final Object blocker;
  private final boolean partiesFitCores;

  PhaseWaiting(Object blocker, int parties) {
    this.blocker = blocker;
    this.partiesFitCores = parties <= Threads.CORES;
  }

  /** Waits until the phase of {@code state} has ended, or the wait is over; tells which. */
  boolean awaitEnd(Phases phases, long state, Wait wait) {
    return (partiesFitCores && spin(phases, state))
        || Yielding.until(() -> phases.hasEnded(state), wait)
        || park(phases, state, wait);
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
      long now = phases.state();
      if (phases.hasEnded(state, now)) {
        return true;
      }
      // Each arrival has to take the word's cache line back from the pollers, so those with many
      // arrivals ahead of them look less often.
      int pauses = Math.max(1, Math.min(phases.missing(now), POLLS_PER_CLOCK_READ));
      Threads.pause(pauses);
      polls += pauses;
    }
    return false;
  }

  private boolean park(Phases phases, long state, Wait wait) {
    phases.announceSleeper(state);
    if (phases.hasEnded(state)) {
      return true; // perhaps unmarked, and then nobody would take a sleeper out
    }
    Sleeper sleeper = phases.sleepers.add();
    try {
      while (!phases.hasEnded(state)) {
        if (wait.isOver()) {
          return false;
        }
        if (!sleeper.isSpent()) {
          wait.parkCooperatively(blocker, sleeper::isSpent);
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
