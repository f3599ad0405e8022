package io.txsync.locks;

import io.txsync.internal.Backoff;
import io.txsync.internal.VarHandles;
import io.txsync.locks.Waiter.Rank;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The two counters of a ticket lock, and the waiters that hold its tickets.
 *
 * <p>The counters alone would do if waiters could neither park nor give up. So the waiters are
 * linked as well, under a guard bit that is held for a few stores. A change makes at most one call
 * under it, before its first store, so a stack overflow leaves the queue whole.
 */
final class TicketQueue extends Chain<Waiter> {
  private static final VarHandle GUARDED =
      VarHandles.field(MethodHandles.lookup(), "guarded", boolean.class);

  /** Each is a section's wait, so a cold thread loses about as much time as to barging. */
  private static final int MAX_OVERTAKINGS_BY_WARM = 64;

  private int nextTicket = 1;

  /** One less than the first waiter's ticket. It skips the tickets of those who gave up. */
  private volatile int nowServing;

  /** The head of the chain, published for readers that do not take the guard. */
  volatile @Nullable Waiter first;

  private volatile int length;

  private volatile boolean guarded;

  /** A hint that some thread waits for the guard. */
  private volatile boolean guardIsWanted;

  /** How far a waiter is from the holder: 1 for the first. */
  long distanceOf(Waiter waiter) {
    return Integer.toUnsignedLong(waiter.ticket - nowServing);
  }

  int length() {
    return length;
  }

  /** Gives the waiter a ticket, unless it has had one; tells which. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the guard
  boolean add(Waiter waiter) {
    long now = System.nanoTime();
    long deadline = now + Waiter.patienceBehind(length);
    enter();
    try {
      if (waiter.hasTicket) {
        return false;
      }
      waiter.lookedAt = now;
      waiter.deadline = deadline;
      Waiter overtaken = waiter.rank == Rank.ORDINARY ? null : firstToBeOvertakenBy(waiter);
      if (overtaken == null) {
        addLast(waiter);
        waiter.ticket = nextTicket++;
      } else {
        addBefore(waiter, overtaken);
        nowServing--; // it and those ahead of it move down by one, which makes room
        waiter.ticket = overtaken.ticket - 1;
        for (Waiter ahead = waiter.previous; ahead != null; ahead = ahead.previous) {
          ahead.ticket--;
        }
      }
      Waiter previous = waiter.previous;
      waiter.followsVirtualThread =
          previous != null && (previous.isVirtual || previous.followsVirtualThread);
      length++;
      if (head == waiter) {
        first = waiter;
      }
      waiter.hasTicket = true;
      return true;
    } finally {
      guarded = false;
    }
  }

  /** Takes the waiter out, if it is there. If it was the first, the next ticket is served. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the guard
  void remove(Waiter waiter) {
    enter();
    try {
      if (unlink(waiter)) {
        length--;
        Waiter next = head;
        if (first != next) {
          nowServing = (next == null ? nextTicket : next.ticket) - 1;
          first = next;
        }
      }
    } finally {
      guarded = false;
    }
  }

  /** Returns a parked waiter that has come in range of its scout, below {@code distanceLimit}. */
  @Nullable Waiter findParkedScout(int distanceLimit) {
    enter();
    try {
      for (Waiter each = head; each != null && distanceOf(each) < distanceLimit; each = each.next) {
        if (each.status == Waiter.Status.PARKED && each.scout.isWantedAt(distanceOf(each))) {
          return each;
        }
      }
      return null;
    } finally {
      guarded = false;
    }
  }

  /** The one long stay under the guard, so it lets those who want the guard go first. */
  boolean contains(Thread thread) {
    // Through all the rounds: a thread that waits for the guard can sleep that long.
    for (int round = 0; guardIsWanted && round < Backoff.LAST_ROUND; round++) {
      Backoff.idle(round);
    }
    enter();
    try {
      Waiter each = head;
      while (each != null && each.thread != thread) {
        each = each.next;
      }
      return each != null;
    } finally {
      guarded = false;
    }
  }

  /** A warm waiter that may not overtake any more becomes an ordinary one. */
  private @Nullable Waiter firstToBeOvertakenBy(Waiter waiter) {
    Waiter lower = head;
    while (lower != null && lower.rank.compareTo(waiter.rank) >= 0) {
      lower = lower.next;
    }
    if (lower != null
        && waiter.rank == Rank.WARM
        && lower.timesOvertaken++ >= MAX_OVERTAKINGS_BY_WARM) {
      waiter.rank = Rank.ORDINARY;
      return null;
    }
    return lower;
  }

  private void enter() {
    int round = 0;
    while (guarded || !GUARDED.compareAndSet(this, false, true)) {
      guardIsWanted = true;
      round = Backoff.idle(round);
    }
    if (round > 0) {
      guardIsWanted = false;
    }
  }
}
