package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.internal.Yielding;
import io.txsync.locks.Waiter.Rank;
import io.txsync.locks.Waiter.Status;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * The ticket lock of Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM",
 * Figure 5. The other algorithms' waiters come here too, once they have spun for long enough.
 *
 * <pre>
 * ticket = nextTicket++
 * while the lock is not ours:
 *   distance = ticket - nowServing
 *   if the scout is wanted at that distance: run it
 *   else if distance is 1: compete for the lock word
 *   else: pause in proportion to the distance
 *   if that has gone on for long: park
 * </pre>
 */
final class TicketAlgorithm {
  /** About a hand-over between two cores, the least that each waiter ahead will take. */
  private static final long PAUSE_PER_WAITER_NANOS = 100;

  /** Further back, a thread would have to yield its core to too many others before its turn. */
  private static final int MAX_YIELD_DISTANCE = 4 * Threads.CORES;

  /** Before Java 24, a virtual thread that waits inside a monitor keeps its carrier. */
  private static final boolean MONITORS_PIN = Runtime.version().feature() < 24;

  /** Doubled each time, so a wait of a day has under thirty timed parks. */
  private static final long FIRST_RECHECK_NANOS = 10_000_000;

  /** A year; keeps the doubling from overflowing. */
  private static final long MAX_RECHECK_NANOS = 365L * 24 * 3600 * 1_000_000_000;

  private TicketAlgorithm() {}

  /**
   * Takes a ticket and waits for its turn. Nobody barges past a thread that scouts in the queue:
   * what it has fetched would be evicted meanwhile.
   */
  static boolean acquire(Mutex lock, Wait wait, ScoutTask scout, @Nullable IdleStrategy strategy) {
    if (lock.fair && lock.lastToHandOver == (short) Threads.id(Thread.currentThread())) {
      Polling.pauseAfterHandOver(lock);
    }
    boolean starving = lock.fair || scout != ScoutTask.NONE;
    return lock.acquireInQueue(new Waiter(Rank.ORDINARY, starving, scout, strategy), wait);
  }

  /** The slow path of every lock. */
  static boolean awaitTurn(Mutex lock, Waiter waiter, Wait wait) {
    long recheckNanos = FIRST_RECHECK_NANOS;
    while (!wait.isOver()) {
      long distance = lock.queue.distanceOf(waiter);
      if (waiter.scout.isWantedAt(distance)) {
        if (distance == 1 && lock.tryAcquireOutOfTurn()) {
          return true;
        }
        if (waiter.scout.tryRun(() -> holdsOthersUp(lock, waiter))) {
          continue;
        }
      }
      if (distance == 1 ? Polling.compete(lock, waiter, wait) : tryTakeLapsedOffer(lock, waiter)) {
        return true;
      }
      if (distance == 1 || !pauseUntilMoved(lock, waiter, distance, wait)) {
        park(lock, waiter, distance, wait, recheckNanos);
        recheckNanos = Math.min(2 * recheckNanos, MAX_RECHECK_NANOS);
      }
    }
    // The lock may have been free for a while, if this thread backed off or was scheduled late.
    return !Thread.currentThread().isInterrupted()
        && lock.queue.first == waiter
        && lock.tryAcquireOutOfTurn();
  }

  private static boolean holdsOthersUp(Mutex lock, Waiter waiter) {
    return lock.queue.first == waiter && lock.queue.length() > 1 && !lock.isLocked();
  }

  /**
   * A lock that nobody may barge into is idle from each release until its first waiter runs, so
   * those near the front stay awake while the queue moves. Tells whether it has.
   */
  private static boolean pauseUntilMoved(Mutex lock, Waiter waiter, long distance, Wait wait) {
    if (!waiter.isStarving() || waiter.idleStrategy != null || distance > MAX_YIELD_DISTANCE) {
      return false;
    }
    long limit = distance < Threads.CORES ? Polling.spinLimit() : 0; // if all ahead have a core
    for (long spent = 0; spent < limit; spent += distance * PAUSE_PER_WAITER_NANOS) {
      Threads.spinFor(distance * PAUSE_PER_WAITER_NANOS);
      if (lock.queue.distanceOf(waiter) != distance) {
        return true;
      }
    }
    return Yielding.until(() -> lock.queue.distanceOf(waiter) != distance, wait);
  }

  /** Parks, unless the waiter has moved from {@code distance} or its turn has come. */
  private static void park(Mutex lock, Waiter waiter, long distance, Wait wait, long recheckNanos) {
    waiter.status = Status.PARKED;
    Waiter first = lock.queue.first;
    if (first == waiter) {
      lock.lookIsWanted = true;
    }
    boolean isFree = !lock.isLocked();
    if (lock.queue.distanceOf(waiter) == distance && !(first == waiter && isFree)) {
      if (isFree && first != null && mayTakeLapsedOffer(lock, waiter, first)) {
        wait.parkAtMost(lock, first.offerNanos());
      } else if (first != waiter && mayBeLeftWaiting(lock, waiter)) {
        wait.parkAtMost(lock, recheckNanos);
      } else if (first != waiter || isStillHeldAfterPark(lock, waiter, wait)) {
        wait.park(lock);
      }
    }
    waiter.status = Status.RUNNING;
  }

  /** The status stays as it is throughout, so any release after this has seen it in time. */
  private static boolean isStillHeldAfterPark(Mutex lock, Waiter first, Wait wait) {
    long held = lock.version();
    return !Mutex.isFree(held)
        && wait.parkDuringRelease(lock)
        && first.status == Status.PARKED
        && lock.version() == held;
  }

  private static boolean tryTakeLapsedOffer(Mutex lock, Waiter waiter) {
    long seen = lock.version();
    Waiter first = lock.queue.first;
    return first != null
        && Mutex.isFree(seen)
        && mayTakeLapsedOffer(lock, waiter, first)
        && first.hasLapsed(seen)
        && lock.tryAcquireAt(seen);
  }

  /**
   * Otherwise waiters keep their order, as the system soon runs a platform thread that is woken.
   */
  private static boolean mayTakeLapsedOffer(Mutex lock, Waiter waiter, Waiter first) {
    return !lock.fair && (waiter.wasTurnedAway || first.isVirtual);
  }

  /** Whether a thread ahead may get no carrier while this one could run, and so wake nobody. */
  private static boolean mayBeLeftWaiting(Mutex lock, Waiter waiter) {
    return !lock.fair && waiter.followsVirtualThread && (MONITORS_PIN || !waiter.isVirtual);
  }
}
