package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** What a waiter for a {@link QueuedLock} does while it is awake. Every loop here is timed. */
final class Polling {
  static final long SPIN_NANOS = Long.getLong("spin", 20_000);
  static final long VIRTUAL_SPIN_NANOS = 2_000;
  static final long GRACE_NANOS = Long.getLong("grace", 200);
  static final long BUSY_NANOS = Long.getLong("busy", 4_000);
  static final long WARM_NANOS = Long.getLong("warm", 10_000);
  static final long YIELD_NANOS = Long.getLong("yield", 0);
  static final long STRATEGY_NANOS = 1_000_000;

  private Polling() {}

  /**
   * Tries for the lock for a while if the ticket is first; false means that it is time to sleep.
   */
  @SuppressWarnings("ThreadPriorityCheck")
  static boolean awaitLock(
      QueuedLock lock, Ticket ticket, Wait wait, @Nullable IdleStrategy strategy) {
    TicketLine line = lock.line();
    Errand errand = ticket.errand;
    while (errand != null && !wait.isOver()) {
      if (line.first() == ticket && lock.tryAcquireOutOfTurn()) {
        return true;
      }
      if (!errand.isWantedAt(line.distanceOf(ticket)) || !errand.tryRun()) {
        break;
      }
    }
    if (lock.isFair() && YIELD_NANOS > 0) {
      long start = System.nanoTime();
      while (line.first() != ticket && System.nanoTime() - start < YIELD_NANOS) {
        Thread.yield();
      }
    }
    if (line.first() != ticket) {
      return false;
    }
    ticket.checkPatience();
    return strategy == null ? spin(lock, ticket, wait) : idle(lock, wait, strategy);
  }

  /** Lets a thread that has just scouted try for the lock before it joins the line. */
  static boolean spinWhileWarm(QueuedLock lock) {
    long limit = spinLimit(WARM_NANOS);
    long start = System.nanoTime();
    while (!lock.isReserved() && System.nanoTime() - start < limit) {
      Thread.onSpinWait();
      if (lock.tryAcquire()) {
        return true;
      }
    }
    return false;
  }

  private static boolean spin(QueuedLock lock, Ticket ticket, Wait wait) {
    long limit = spinLimit(SPIN_NANOS);
    long start = System.nanoTime();
    do {
      int seen = lock.word();
      if (!QueuedLock.isFree(seen)) {
        Thread.onSpinWait();
      } else if (!ticket.isDue() && limit > 0) {
        Threads.spinFor(GRACE_NANOS);
      }
      int now = lock.word();
      if (now == seen && lock.tryAcquireAt(seen)) {
        return true;
      }
      if (now - seen > 1 && !ticket.isDue()) {
        Threads.spinFor(BUSY_NANOS);
      }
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
