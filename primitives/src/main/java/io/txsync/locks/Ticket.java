package io.txsync.locks;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One thread's place in a {@link TicketLine}. */
final class Ticket extends Chain.Link<Ticket> {
  /**
   * How long running threads may pass the first waiter. Handing over idles the lock for a wake-up,
   * some tens of microseconds, so this keeps the cost of fairness to a few percent.
   */
  private static final long PATIENCE_NANOS = 1_000_000;

  /** Reading the clock costs as much as several short sections, so do it this rarely at most. */
  private static final int MAX_PASSES_PER_CLOCK_READ = 256;

  final Thread thread = Thread.currentThread();

  /** What the thread would like to do while it waits. */
  final @Nullable Errand errand;

  /** Counts up along the line. At 64 bits it never wraps. Written under the line's guard. */
  long number;

  /** When the ticket became the first. Written before the line publishes that. */
  long firstSince;

  /** Set by the thread before it parks; cleared by whoever undertakes to unpark it. */
  volatile boolean asleep;

  /** Whether nobody may pass this ticket once it is the first. Never goes back to false. */
  private volatile boolean due;

  // Successive holders race on these two. A lost update only moves a look at the clock.
  private int passesPerClockRead;
  private int passesUntilClockRead;

  Ticket(boolean due, @Nullable Errand errand) {
    this.due = due;
    this.errand = errand;
  }

  boolean isDue() {
    return due;
  }

  /** Makes the first ticket due if it has been first for long enough. */
  void checkPatience() {
    if (!due && System.nanoTime() - firstSince >= PATIENCE_NANOS) {
      due = true;
    }
  }

  /**
   * Notes a release while this ticket is the first. Releasing threads watch the time too, because
   * the waiter may get no processor until they stop.
   */
  void countPass() {
    if (--passesUntilClockRead < 0) {
      passesUntilClockRead = passesPerClockRead;
      passesPerClockRead = Math.min(2 * passesPerClockRead + 1, MAX_PASSES_PER_CLOCK_READ);
      checkPatience();
    }
  }

  /** Unparks the thread if it sleeps. The flag is cleared first, so that a permit follows it. */
  void wake() {
    if (asleep) {
      asleep = false;
      LockSupport.unpark(thread);
    }
  }
}
