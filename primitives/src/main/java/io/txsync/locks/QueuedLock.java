package io.txsync.locks;

import io.txsync.htm.core.Elidable;
import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.spi.Probe;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A mutex of one word, and a line of waiters of which only the first competes for it.
 *
 * <pre>
 * word  first ticket   who may take the lock
 * odd   any            nobody: it is held
 * even  none           any thread
 * even  not yet due    the first waiter, or a running thread that passes it
 * even  due            the first waiter (and tryLock(), which never respects a queue)
 * </pre>
 *
 * <p>In a fair lock every ticket is due from the start. The lock is never handed to a thread, only
 * kept free for it, so a waiter that gives up has nothing to pass on but a wake-up.
 *
 * <h2>The quiet release</h2>
 *
 * A release stores the word and then looks for a sleeper. Keeping those two in order takes a full
 * fence, half the cost of an uncontended lock and unlock. A lock whose waiters have not slept for a
 * while goes <em>quiet</em> and drops that fence, so a release can miss a waiter that is just lying
 * down. The first waiter of a quiet lock therefore sets an alarm, and finds the lock free by itself
 * at worst. If it read {@code quiet} as false it needs none: its {@code asleep} then precedes, in
 * synchronization order, the write that makes the lock quiet, and so every quiet release's look.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
public abstract class QueuedLock extends OwnedLock {
  private static final long serialVersionUID = 1L;

  private static final VarHandle WORD =
      VarHandles.field(MethodHandles.lookup(), "word", long.class);

  /** By then the fences have cost about as much as the one alarm that going quiet may bring. */
  private static final int RELEASES_UNTIL_QUIET = 256;

  /** Longer than a scheduler tick, so setting the alarm does not reprogram the hardware timer. */
  private static final long FIRST_ALARM_NANOS = 10_000_000;

  /** Each alarm is this much later than the last, so that a wait of a day has nine of them. */
  private static final int ALARM_GROWTH = 8;

  /** A year; keeps the growth from overflowing. */
  private static final long MAX_ALARM_NANOS = 365L * 24 * 3600 * 1_000_000_000;

  private final transient boolean fair;
  private final transient @Nullable IdleStrategy idleStrategy;

  /** Goes up by one at each acquisition and each release. */
  private transient volatile long word;

  /** Whether releases go without the fence. Written only by the holder. */
  private transient volatile boolean quiet;

  /** Releases since a waiter last slept, until the lock is quiet. Guarded by the lock. */
  private transient int calmReleases;

  /** In a fair lock, who last released it to a waiter. Racy: it decides a delay and no more. */
  private transient int lastToHandOver;

  QueuedLock(boolean fair, @Nullable IdleStrategy idleStrategy, @Nullable ScoutControl scouts) {
    super(scouts);
    this.fair = fair;
    this.idleStrategy = idleStrategy;
  }

  @Override
  public boolean isFair() {
    return fair;
  }

  @Override
  final boolean tryAcquireOutOfTurn() {
    return tryAcquireAt(word);
  }

  @Override
  boolean acquire(Wait wait) {
    return acquireInLine(null, wait);
  }

  @Override
  final boolean acquireAhead(Wait wait) {
    return acquireAs(Ticket.Rank.URGENT, wait);
  }

  @Override
  @Probe(Probe.Point.LOCK_RELEASED)
  final void release() {
    if (quiet) {
      WORD.setRelease(this, word + 1);
    } else {
      releaseWithFence();
    }
    Ticket first = line().first();
    if (first != null) {
      if (fair) {
        lastToHandOver = idOfCurrentThread();
      }
      first.onRelease();
    }
  }

  @Override
  final void acquireQueued(Ticket ticket) {
    if (tryAcquireAsFirst(ticket)) {
      line().remove(ticket); // the usual case: the release that followed the signal woke the thread
    } else {
      // Not with the user's strategy: if that threw, await would return without the lock.
      awaitTurn(ticket, Wait.uninterruptibly(), null);
    }
  }

  /** Takes a ticket and waits for its turn, running {@code errand} on the way. */
  final boolean acquireInLine(@Nullable Errand errand, Wait wait) {
    if (fair && lastToHandOver == idOfCurrentThread()) {
      Polling.lingerAfterHandOver(this);
    }
    Ticket ticket = new Ticket(fair, errand);
    line().add(ticket);
    return awaitTurn(ticket, wait, idleStrategy);
  }

  /** Takes a ticket that goes ahead of those of lower rank, and waits for its turn. */
  final boolean acquireAs(Ticket.Rank rank, Wait wait) {
    Ticket ticket = new Ticket(true, null);
    line().addAhead(ticket, rank);
    return awaitTurn(ticket, wait, idleStrategy);
  }

  @Override
  final boolean isReserved() {
    Ticket first = line().first();
    return first != null && first.isDue();
  }

  @Override
  final long version() {
    return word;
  }

  static boolean isFree(long word) {
    return !Elidable.isHeld(word);
  }

  static boolean wasAcquiredBetween(long earlierWord, long laterWord) {
    return (earlierWord + 1) >> 1 != (laterWord + 1) >> 1;
  }

  /** Takes the lock if it was free at {@code seen} and nobody has taken it since. */
  final boolean tryAcquireAt(long seen) {
    return isFree(seen) && WORD.compareAndSet(this, seen, seen + 1);
  }

  final boolean tryAcquireAsFirst(Ticket ticket) {
    return line().first() == ticket && tryAcquireOutOfTurn();
  }

  /** The user's strategy if it can be serialized; a copy of the lock does without any other. */
  final @Nullable IdleStrategy serializableIdleStrategy() {
    return idleStrategy instanceof Serializable ? idleStrategy : null;
  }

  /** Not the thread itself, which the lock would keep alive. */
  private static int idOfCurrentThread() {
    return Threads.id(Thread.currentThread());
  }

  private void releaseWithFence() {
    if (++calmReleases == RELEASES_UNTIL_QUIET) {
      quiet = true;
    }
    WORD.setVolatile(this, word + 1);
  }

  /** Waits in the line. However that ends, the ticket has left the line afterwards. */
  private boolean awaitTurn(Ticket ticket, Wait wait, @Nullable IdleStrategy strategy) {
    boolean acquired = false;
    try {
      acquired = pollAndSleep(ticket, wait, strategy);
      return acquired;
    } finally {
      line().remove(ticket);
      if (!acquired) {
        wakeFirst(); // the last release may have spent its wake-up on the ticket that is leaving
      }
      wait.end();
    }
  }

  private boolean pollAndSleep(Ticket ticket, Wait wait, @Nullable IdleStrategy strategy) {
    boolean slept = false;
    while (!Polling.awaitLock(this, ticket, wait, strategy)) {
      sleep(ticket, wait);
      slept = true;
      if (wait.isOver()) {
        // The lock may have been free for a while, if this thread napped or was scheduled late.
        return !Thread.currentThread().isInterrupted() && tryAcquireAsFirst(ticket);
      }
    }
    if (slept) {
      calmReleases = 0;
      quiet = false;
    }
    return true;
  }

  /** Parks until woken, unless the ticket is first and the lock is free. */
  private void sleep(Ticket ticket, Wait wait) {
    long alarmNanos = FIRST_ALARM_NANOS;
    ticket.asleep = true;
    while (ticket.asleep && !wait.isOver()) {
      boolean isFirst = line().first() == ticket;
      boolean needsAlarm = isFirst && quiet; // read before the word; see the class comment
      if (isFirst && !isLocked()) {
        break;
      }
      if (needsAlarm) {
        wait.parkAtMost(this, alarmNanos);
        alarmNanos = Math.min(alarmNanos * ALARM_GROWTH, MAX_ALARM_NANOS);
      } else {
        wait.park(this);
      }
    }
    ticket.asleep = false;
  }
}
