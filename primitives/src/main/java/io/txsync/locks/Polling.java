package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.internal.Yielding;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * What a waiter for a lock does while it is awake. Every loop here is timed, in nanoseconds because
 * a pause instruction lasts from 1 to 50 of them, depending on the processor.
 *
 * <p>Short sections are fastest when one thread runs many in a row, with the lock and the data in
 * its own cache. So the first waiter does not snatch the lock in the instant between two sections.
 * It takes a lock that stays free, and stands off from one that does not until its ticket is due.
 */
final class Polling {
  /** About twice what parking and being woken cost, which is the most that spinning can save. */
  private static final long SPIN_NANOS = 20_000;

  /** A virtual thread parks in about a microsecond, and its carrier may have other work. */
  private static final long VIRTUAL_SPIN_NANOS = 2_000;

  /**
   * The waiter's own read took the lock's cache line; an eager thread needs this to get it back.
   */
  private static final long GRACE_NANOS = 800;

  /** Each look costs the running thread a cache miss or two, so start at some ten times that. */
  private static final long FIRST_STAND_OFF_NANOS = 4_000;

  /** Doubling stops here: this, plus timer slack, is how long a deserted lock can go unnoticed. */
  private static final long MAX_STAND_OFF_NANOS = 128_000;

  /** Long enough for several warm sections of other scouts. */
  private static final long WARM_SPIN_NANOS = 10_000;

  /** A couple of hand-overs. It doubles for each further round of lingering. */
  private static final long FIRST_LINGER_NANOS = 1_000;

  /** 7 microseconds in all, about what waking a successor delays the releaser of a JDK lock. */
  private static final int LINGER_ROUNDS = 3;

  /** Two sections per first round: at a lower rate, taking turns would be no slower. */
  private static final int FIRST_LINGER_TICKS = 4;

  /** Further back, a thread would have to yield its core to too many others before its turn. */
  private static final int MAX_YIELD_DISTANCE = 4 * Threads.CORES;

  /** How long a user's strategy may run before the waiter parks, so that long waits are free. */
  private static final long STRATEGY_NANOS = 1_000_000;

  /** A few transfers of a cache line: a sooner try would only slow the holder. */
  private static final long FIRST_BACK_OFF_NANOS = 500;

  /** With this many asleep, threads outnumber cores, and racing would keep a holder off one. */
  private static final int CROWD = Math.max(1, Threads.CORES / 2);

  private Polling() {}

  /** Test-and-test-and-set with random exponential back-off, for a thread that has not queued. */
  static boolean race(Mutex lock, Wait wait) {
    long limit = lock.line().estimateLength() >= CROWD ? 0 : spinLimit(SPIN_NANOS);
    for (long backOff = FIRST_BACK_OFF_NANOS; backOff < limit && !wait.isOver(); backOff *= 2) {
      Threads.spinFor(ThreadLocalRandom.current().nextLong(backOff / 2, backOff));
      if (lock.tryAcquire()) {
        return true;
      }
    }
    return false;
  }

  /** Tries for the lock for a while; false means that it is time to sleep, or to give up. */
  static boolean awaitLock(
      QueuedLock lock, Ticket ticket, Wait wait, @Nullable IdleStrategy strategy) {
    TicketLine line = lock.line();
    do {
      if (runErrand(lock, ticket, wait)) {
        return true;
      }
    } while (line.first() != ticket && strategy == null && yieldUntilNeeded(lock, ticket, wait));
    if (line.first() != ticket) {
      return false;
    }
    ticket.checkPatience();
    return strategy == null ? spin(lock, ticket, wait) : idle(lock, wait, strategy);
  }

  /** Lets a thread that has just scouted try for the lock before it joins the line. */
  static boolean spinWhileWarm(Mutex lock) {
    long limit = spinLimit(WARM_SPIN_NANOS);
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
  static void lingerAfterHandOver(QueuedLock lock) {
    if (spinLimit(SPIN_NANOS) < SPIN_NANOS || lock.line().isCrowded()) {
      return;
    }
    long seen = lock.version();
    for (int round = 0; round < LINGER_ROUNDS; round++) {
      Threads.spinFor(FIRST_LINGER_NANOS << round);
      long now = lock.version();
      if (now - seen < (FIRST_LINGER_TICKS << round) || lock.hasQueuedThreads()) {
        return;
      }
      seen = now;
    }
  }

  /**
   * Runs the ticket's errand for as long as it wants, and tells whether the turn came meanwhile.
   */
  private static boolean runErrand(QueuedLock lock, Ticket ticket, Wait wait) {
    TicketLine line = lock.line();
    Errand errand = ticket.errand;
    while (errand != null && !wait.isOver()) {
      if (lock.tryAcquireAsFirst(ticket)) {
        return true;
      }
      if (!errand.isWantedAt(line.distanceOf(ticket))
          || !errand.tryRun(() -> line.first() == ticket && line.isCrowded() && !lock.isLocked())) {
        break;
      }
    }
    return false;
  }

  /**
   * A fair lock is idle from each release until its first waiter runs, so those near stay awake.
   * Tells whether the ticket has become the first, or has moved up to where its errand is wanted.
   */
  private static boolean yieldUntilNeeded(QueuedLock lock, Ticket ticket, Wait wait) {
    TicketLine line = lock.line();
    Errand errand = ticket.errand;
    long from = line.distanceOf(ticket);
    return lock.isFair()
        && from <= MAX_YIELD_DISTANCE
        && Yielding.until(
            () ->
                line.first() == ticket
                    || (errand != null && movedInRange(line, ticket, errand, from)),
            wait);
  }

  private static boolean movedInRange(TicketLine line, Ticket ticket, Errand errand, long from) {
    long distance = line.distanceOf(ticket);
    return distance < from && errand.isWantedAt(distance);
  }

  private static boolean spin(QueuedLock lock, Ticket ticket, Wait wait) {
    long limit = spinLimit(SPIN_NANOS);
    long standOff = FIRST_STAND_OFF_NANOS;
    long start = System.nanoTime();
    long seen = lock.version();
    do {
      if (QueuedLock.isFree(seen) && !ticket.isDue() && limit > 0) {
        Threads.spinFor(GRACE_NANOS);
      } else if (!QueuedLock.isFree(seen)) {
        Thread.onSpinWait();
      }
      long now = lock.version();
      if (lock.line().first() != ticket) {
        return false; // a ticket of higher rank has gone ahead
      }
      if (now == seen && lock.tryAcquireAt(seen)) {
        return true;
      }
      if (QueuedLock.wasAcquiredBetween(seen, now) && !ticket.isDue()) {
        if (standOff <= limit) {
          Threads.spinFor(standOff);
        } else {
          ticket.nap(lock, wait, standOff);
        }
        standOff = Math.min(2 * standOff, MAX_STAND_OFF_NANOS);
        ticket.checkPatience(); // so this branch, and with it the fresh start, ends in time
        start = System.nanoTime();
        now = lock.version();
      }
      seen = now;
    } while (System.nanoTime() - start < limit && !wait.isOver());
    return false;
  }

  private static boolean idle(QueuedLock lock, Wait wait, IdleStrategy strategy) {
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

  private static long spinLimit(long platformNanos) {
    if (!Threads.spinningCanHelp()) {
      return 0;
    }
    return Threads.isVirtual() ? VIRTUAL_SPIN_NANOS : platformNanos;
  }
}
