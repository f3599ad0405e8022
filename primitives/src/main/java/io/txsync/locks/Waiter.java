package io.txsync.locks;

import io.txsync.internal.Threads;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * One thread's wait in a {@link TicketQueue}.
 *
 * <p>Running threads may barge past the first waiter until its deadline, which is set as it takes
 * its ticket. From then on it is <em>starving</em>, and the lock is kept free for it. If it leaves
 * the lock unused for long, as when it has no processor, that offer <em>lapses</em> until it runs.
 */
final class Waiter extends Chain.Link<Waiter> {
  /** A hand-over idles the lock and moves its data to another core: some tenths of this. */
  private static final long PATIENCE_NANOS = 3_000_000;

  /** Gives each waiter ahead a turn of this length, so hand-overs stay as rare in a long queue. */
  private static final long PATIENCE_PER_WAITER_NANOS = 700_000;

  /** Several time slices: the system runs a thread that has been woken sooner, if it can at all. */
  private static final long OFFER_NANOS = 20_000_000;

  /** Some twenty times what waking takes. No time slice ends the turn of those on the carriers. */
  private static final long VIRTUAL_OFFER_NANOS = 1_000_000;

  /**
   * A waiter that runs this near its deadline starves at once. It might sleep through the deadline
   * otherwise, and the lock would be idle while it woke. This is the longest back-off and its timer
   * slack, with some to spare.
   */
  static final long WAKING_NANOS = 250_000;

  /**
   * Reading the clock costs as much as several short sections, so holders do it this rarely at
   * most. Only a waiter that has no processor relies on them, since one that runs watches its own
   * deadline.
   */
  static final int MAX_RELEASES_PER_LOOK = 256;

  /** Holders aim to look this often, which is well within the patience. */
  private static final long LOOK_NANOS = 100_000;

  /** One short section says little about the next, so the looks thin out by at most this factor. */
  private static final int MAX_GROWTH_PER_LOOK = 16;

  /** In ascending order of priority. */
  enum Rank {
    ORDINARY,
    WARM,
    URGENT
  }

  enum Status {
    RUNNING,
    /** Parked, or about to be, until a release wakes it. */
    PARKED,
    /** In a short timed park, which a release cuts short only once the waiter is starving. */
    BACKING_OFF
  }

  final Thread thread = Thread.currentThread();
  final boolean isVirtual = Threads.isVirtual();
  final ScoutTask scout;

  /** What the first waiter calls between tries, in place of the built-in spin. */
  final @Nullable IdleStrategy idleStrategy;

  /** Wraps, so only differences count. Written under the queue's guard, as are the next five. */
  volatile int ticket;

  volatile boolean hasTicket;
  Rank rank;
  int timesOvertaken;
  long deadline;

  /** Whether a virtual thread, which may get no carrier, may be ahead of this one. */
  boolean followsVirtualThread;

  /** Whether the lock was free when the thread came, but kept for another. */
  boolean wasTurnedAway;

  /** The thread sets it before it parks. Whoever undertakes to unpark it sets it back. */
  volatile Status status = Status.RUNNING;

  /** Never goes back to false. */
  private volatile boolean starving;

  private volatile boolean lapsed;

  /** The last version at which others found the lock free and unused, and when they first did. */
  private volatile long offeredVersion = -1;

  private volatile long offeredAt;

  /** Follows the length of the sections, and is 0 before the first look. Guarded by the lock. */
  private int releasesPerLook;

  /** Whether a signal has made this the first waiter since the last look. Guarded by the lock. */
  boolean wasJustSignalled;

  /** When it took its ticket, or a holder last looked. Then guarded by the lock. */
  long lookedAt;

  Waiter(Rank rank, boolean starving, ScoutTask scout, @Nullable IdleStrategy idleStrategy) {
    this.rank = rank;
    this.starving = starving;
    this.scout = scout;
    this.idleStrategy = idleStrategy;
  }

  /** An ordinary waiter, with no scout or strategy. */
  Waiter(boolean starving) {
    this(Rank.ORDINARY, starving, ScoutTask.NONE, null);
  }

  static long patienceBehind(int waiters) {
    return PATIENCE_NANOS + waiters * PATIENCE_PER_WAITER_NANOS;
  }

  /** How long the lock is kept for this waiter while it does not take it. */
  long offerNanos() {
    return isVirtual ? VIRTUAL_OFFER_NANOS : OFFER_NANOS;
  }

  boolean isStarving() {
    return starving;
  }

  /** Called by the waiter's own thread, as the first. */
  void noteRunning() {
    if (lapsed) {
      lapsed = false;
    }
    if (!starving && deadline - System.nanoTime() <= WAKING_NANOS) {
      starving = true;
    }
  }

  /** Whether others may take the lock, which is free at {@code version}, from this first waiter. */
  boolean hasLapsed(long version) {
    if (lapsed) {
      return true;
    }
    long now = System.nanoTime();
    if (offeredVersion != version) {
      offeredAt = now; // first, so that nobody pairs this version with an earlier time
      offeredVersion = version;
    } else if (now - offeredAt >= offerNanos()) {
      lapsed = true;
    }
    return lapsed;
  }

  /**
   * Tells the first waiter that the lock is about to be released. Holders watch its deadline too,
   * because it may get no processor until they stop.
   *
   * @param isDue whether as many releases have passed as the last call returned
   * @return after how many releases to call this again, or zero if there is no need
   */
  int beforeRelease(boolean isDue) {
    if (starving) {
      return 0;
    }
    if (wasJustSignalled) {
      wasJustSignalled = false; // the signal has read the clock, most likely a moment ago
      releasesPerLook = 1;
      return 1;
    }
    long now = System.nanoTime();
    if (deadline - now <= 0) {
      starving = true;
      return 0;
    }
    if (releasesPerLook == 0) {
      releasesPerLook = 1; // the waiter has seen only part of a section, which tells nothing
    } else if (isDue) {
      long fitting = releasesPerLook * LOOK_NANOS / Math.max(now - lookedAt, 1);
      int most = Math.min(MAX_GROWTH_PER_LOOK * releasesPerLook, MAX_RELEASES_PER_LOOK);
      releasesPerLook = (int) Math.max(Math.min(fitting, most), 1);
    }
    lookedAt = now;
    return releasesPerLook;
  }

  /**
   * Unparks the thread if it waits for that. The status goes first, so a permit follows it.
   *
   * @return false if there was no room to, so that the thread still waits
   */
  boolean wake() {
    if (needsWaking()) {
      status = Status.RUNNING;
      try {
        LockSupport.unpark(thread);
      } catch (VirtualMachineError noRoom) {
        status = Status.PARKED; // unparking a virtual thread takes heap
        return false;
      }
    }
    return true;
  }

  boolean needsWaking() {
    Status seen = status;
    return seen == Status.PARKED || (seen == Status.BACKING_OFF && starving);
  }
}
