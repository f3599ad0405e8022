package io.txsync.locks;

import io.txsync.htm.core.Attempt;
import io.txsync.htm.core.Elidable;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * Bare mutual exclusion, with no notion of an owner, and those who wait for it or elide it. This is
 * what a lock's algorithm has to provide; {@link OwnedLock} does the rest.
 */
abstract class Mutex extends AbstractOwnableSynchronizer implements TxLock {
  private static final long serialVersionUID = 1L;

  private static final VarHandle PINS =
      VarHandles.field(MethodHandles.lookup(), "pins", Pins.class);

  private final transient TicketLine line = new TicketLine();

  /** Null until a lock elides this one. */
  private transient volatile @Nullable Pins pins;

  /** Goes up by one at each acquisition and each release. A volatile read. */
  abstract long version();

  /** Whether the first waiter may not be passed. */
  abstract boolean isReserved();

  /** Takes the mutex if it is free, whoever waits. */
  abstract boolean tryAcquireOutOfTurn();

  /** Takes the mutex, unless the wait ends first. */
  abstract boolean acquire(Wait wait);

  /** Takes the mutex with a ticket that is queued, or that its signaller is about to queue. */
  abstract void acquireQueued(Ticket ticket);

  /** Gives the mutex up. */
  abstract void release();

  /** As {@link #acquire}, for a thread that has scouted, and then spun in vain. */
  boolean queueWarm(Wait wait) {
    return acquire(wait);
  }

  /** As {@link #acquire}, for a thread that has not run its scout, and may while it waits. */
  boolean acquireCold(ScoutControl scouts, Callable<?> scout, Wait wait) {
    boolean warm = false;
    for (int tries = 0; !wait.isOver() && scouts.scoutInPlaceOfSpinning(scout, tries); tries++) {
      warm = true;
      if (tryAcquire()) {
        return true;
      }
    }
    return warm ? Polling.spinWhileWarm(this) || queueWarm(wait) : acquire(wait);
  }

  /** As {@link #acquire}, ahead of the waiters, if the algorithm can. */
  boolean acquireAhead(Wait wait) {
    return acquire(wait);
  }

  @Override
  public boolean isLocked() {
    return Elidable.isHeld(version());
  }

  @Override
  public boolean hasQueuedThreads() {
    return line.first() != null;
  }

  @Override
  public boolean hasQueuedThread(Thread thread) {
    return line.contains(Objects.requireNonNull(thread, "thread"));
  }

  @Override
  public int getQueueLength() {
    return line.length();
  }

  /** Takes the mutex if that needs no waiting and respects the order of the waiters. */
  final boolean tryAcquire() {
    return !isReserved() && tryAcquireOutOfTurn();
  }

  /** Queues the ticket of a thread that waits on a condition. */
  final void enqueue(Ticket ticket) {
    line.add(ticket);
  }

  final void wakeFirst() {
    Ticket first = line.first();
    if (first != null) {
      first.wake();
    }
  }

  /** From now on, whoever takes this mutex waits for the commits of those who elide it. */
  final Elidable allowElision() {
    PINS.compareAndSet(this, (Pins) null, new Pins(this));
    return Objects.requireNonNull(pins);
  }

  final boolean isElided() {
    return pins != null;
  }

  /** Called by a thread that has just taken the mutex. */
  final void awaitElidedCommits() {
    Pins committing = pins;
    if (committing != null) {
      committing.awaitNone();
    }
  }

  /** Makes a section that elides this mutex, and needs to hold it, start again. */
  final void abortIfEliding() {
    Pins elidable = pins;
    if (elidable == null) {
      return;
    }
    Attempt attempt = Attempt.currentUnlessScouting();
    if (attempt != null && attempt.elides(elidable)) {
      throw attempt.fail(0);
    }
  }

  final TicketLine line() {
    return line;
  }
}
