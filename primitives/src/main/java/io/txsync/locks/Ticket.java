package io.txsync.locks;

import io.txsync.internal.Wait;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One thread's place in a {@link TicketLine}. */
final class Ticket extends Chain.Link<Ticket> {
  /**
   * How long running threads may pass the first waiter. Handing over idles the lock for a wake-up,
   * some tens of microseconds, so this keeps the cost of fairness to a few percent.
   */
  private static final long PATIENCE_NANOS = 1_000_000;

  /**
   * Each pass earns this much more time, so the patience keeps growing while sections are shorter
   * than this. They then run from the cache, and a hand-over also moves their data to another core:
   * 0.5 ms for a tree of 5,000 entries. Longer ones miss anyway, and their waiters get turns
   * sooner.
   */
  private static final long PATIENCE_PER_PASS_NANOS = 1_000;

  /** Keeps the cost of such a move to 5%. */
  private static final long MAX_PATIENCE_NANOS = 10_000_000;

  /** Reading the clock costs as much as several short sections, so do it this rarely at most. */
  private static final int MAX_PASSES_PER_CLOCK_READ = 256;

  /** In ascending order of priority. */
  enum Rank {
    ORDINARY,
    WARM,
    URGENT
  }

  final Thread thread = Thread.currentThread();

  /** What the thread would like to do while it waits. */
  final @Nullable Errand errand;

  /**
   * Counts up along the line. It wraps, so only differences count. Written under the line's guard.
   */
  int number;

  /** These two are guarded by the line's guard. */
  Rank rank = Rank.ORDINARY;

  int timesOvertaken;

  /** When the ticket became the first. Written before the line publishes that. */
  long firstSince;

  /** Set by the thread before it parks; cleared by whoever undertakes to unpark it. */
  volatile boolean asleep;

  /** Whether the sleep is a short, timed one, which only the ticket's falling due cuts short. */
  private volatile boolean napping;

  /** Whether nobody may pass this ticket once it is the first. Never goes back to false. */
  private volatile boolean due;

  // Successive holders race on these two, and the waiter reads one. That only blurs the patience.
  private int passesUntilClockRead;

  /** Releases while it was the first, counted ahead to the next clock read. */
  private int passes;

  Ticket(boolean due, @Nullable Errand errand) {
    this.due = due;
    this.errand = errand;
  }

  boolean isDue() {
    return due;
  }

  /** Makes the first ticket due if it has been first for long enough. */
  void checkPatience() {
    long patience = Math.min(PATIENCE_NANOS + passes * PATIENCE_PER_PASS_NANOS, MAX_PATIENCE_NANOS);
    if (!due && System.nanoTime() - firstSince >= patience) {
      due = true;
    }
  }

  /**
   * Tells the first ticket of a release. Releasing threads watch the time too, because the waiter
   * may get no processor until they stop.
   */
  void onRelease() {
    if (--passesUntilClockRead < 0) {
      int stride = Math.min(passes + 1, MAX_PASSES_PER_CLOCK_READ); // so it doubles
      passes += stride;
      passesUntilClockRead = stride - 1;
      checkPatience();
    }
    if (!napping || due) {
      wake();
    }
  }

  /** Parks for {@code nanos} at most, without making the threads that pass pay for a wake-up. */
  void nap(Object lock, Wait wait, long nanos) {
    napping = true;
    asleep = true;
    if (!due) {
      wait.parkAtMost(lock, nanos);
    }
    asleep = false;
    napping = false;
  }

  /** Unparks the thread if it sleeps. The flag is cleared first, so that a permit follows it. */
  void wake() {
    if (asleep) {
      asleep = false;
      LockSupport.unpark(thread);
    }
  }
}
