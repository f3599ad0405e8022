package io.txsync.locks;

import io.txsync.internal.Backoff;
import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The threads that wait for a lock, in ticket order.
 *
 * <p>A textbook ticket lock needs only two counters, but its waiters can neither sleep nor leave.
 * Here the tickets are linked as well, and a guard bit protects the links. Joining and leaving the
 * line take the guard for a few stores. Passing the line and releasing read only {@link #first()}.
 */
final class TicketLine extends Chain<Ticket> {
  private static final VarHandle GUARDED =
      VarHandles.field(MethodHandles.lookup(), "guarded", boolean.class);

  private static final VarHandle FIRST_NUMBER =
      VarHandles.field(MethodHandles.lookup(), "firstNumber", int.class);

  /** Each is a section's wait, so a cold thread loses about as much time as a passed one. */
  private static final int MAX_OVERTAKINGS_BY_WARM = 64;

  private volatile boolean guarded;

  /** A hint that some thread waits for the guard. */
  private volatile boolean guardIsWanted;

  /** The head of the chain, published for readers that do not take the guard. */
  private volatile @Nullable Ticket first;

  /** Its number. Waiters poll this, and would otherwise keep taking that ticket's cache line. */
  private volatile int firstNumber;

  private int nextNumber;
  private int length;

  @Nullable Ticket first() {
    return first;
  }

  /** How far a queued ticket is from the holder; gaps left by those who gave up count too. */
  long distanceOf(Ticket ticket) {
    return first == null ? 1 : Integer.toUnsignedLong(ticket.number - firstNumber) + 1;
  }

  /** Whether at least two threads wait. Takes no guard, so it is a hint. */
  boolean isCrowded() {
    return length > 1;
  }

  /** Takes no guard, so it is a hint. */
  int estimateLength() {
    return length;
  }

  void add(Ticket ticket) {
    enter();
    try {
      ticket.number = nextNumber++;
      addLast(ticket);
      length++;
      publishFirst();
    } finally {
      exit();
    }
  }

  /** Adds a ticket ahead of those of lower rank. Distances mean nothing in such a line. */
  void addAhead(Ticket ticket, Ticket.Rank rank) {
    enter();
    try {
      Ticket lower = head();
      while (lower != null && lower.rank.compareTo(rank) >= 0) {
        lower = lower.next;
      }
      if (lower == null) {
        ticket.rank = rank;
        addLast(ticket);
      } else if (rank == Ticket.Rank.WARM && lower.timesOvertaken++ >= MAX_OVERTAKINGS_BY_WARM) {
        addLast(ticket);
      } else {
        ticket.rank = rank;
        addBefore(ticket, lower);
      }
      length++;
      publishFirst();
    } finally {
      exit();
    }
  }

  void remove(Ticket ticket) {
    enter();
    try {
      unlink(ticket);
      length--;
      publishFirst();
    } finally {
      exit();
    }
  }

  /** Wakes a sleeper who, at less than {@code distanceLimit}, has come in range of its errand. */
  void wakeForErrand(int distanceLimit) {
    Ticket found = null;
    enter();
    try {
      for (Ticket ticket = head(); ticket != null && found == null; ticket = ticket.next) {
        long distance = distanceOf(ticket);
        if (distance >= distanceLimit) {
          break;
        }
        if (ticket.asleep && ticket.errand != null && ticket.errand.isWantedAt(distance)) {
          found = ticket;
        }
      }
    } finally {
      exit();
    }
    if (found != null) {
      found.wake(); // a system call, so not under the guard
    }
  }

  int length() {
    enter();
    try {
      return length;
    } finally {
      exit();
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
      Ticket ticket = head();
      while (ticket != null && ticket.thread != thread) {
        ticket = ticket.next;
      }
      return ticket != null;
    } finally {
      exit();
    }
  }

  private void publishFirst() {
    Ticket head = head();
    if (head != first) {
      if (head != null) {
        FIRST_NUMBER.setOpaque(this, head.number); // the store to first publishes it
        if (!head.isDue()) {
          head.firstSince = System.nanoTime();
        }
      }
      first = head;
    }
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

  private void exit() {
    GUARDED.setRelease(this, false); // nobody waits to be told, so no fence is needed
  }
}
