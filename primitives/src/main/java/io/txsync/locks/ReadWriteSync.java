package io.txsync.locks;

import io.txsync.internal.Backoff;
import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import java.io.Serializable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state of an {@link AahtmReadWriteLock}: a ticket lock, which this is, and the readers.
 *
 * <p>A writer takes the ticket lock, and then <em>drains</em> the readers and seals their {@link
 * ReadIndicator}. A reader touches only its own counter, unless a writer drains or has the lock.
 * Then it queues for the ticket lock too, and holds that just long enough to be counted. So both
 * sides wait in one queue, whose waits are bounded, and neither starves.
 *
 * <p>A drainer writes {@link #drainerIsParked} and then reads the counters. A reader changes its
 * counter and then reads that field. All four accesses are volatile, so no wake-up is lost.
 */
@SuppressWarnings("LockNotBeforeTry")
final class ReadWriteSync extends ScoutingLock {
  private static final long serialVersionUID = 1L;

  private static final Wait NO_WAIT = Wait.untilEpochMillis(Long.MIN_VALUE);

  /** A few times what a short write costs readers on other cores, in cache misses. */
  private static final long RARE_WRITE_NANOS = 2_000;

  private final transient ReadIndicator readers = new ReadIndicator();
  private final transient long key = ReadHolds.newKey();

  /** The writer that waits for readers to leave. New readers queue behind it. */
  private transient volatile @Nullable Thread drainer;

  private transient volatile boolean drainerIsParked;

  /** The low halves of the time and the word when a reader last waited. Racy: they are a hint. */
  private transient int lastWaitNanos;

  private transient int lastWaitVersion;

  ReadWriteSync(boolean fair, ScoutPolicy policy) {
    super(fair, new ScoutControl(policy, fair));
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return acquireTicket(wait, scout, null);
  }

  /** Takes a read hold if that needs no waiting. One that barges ignores writers that only wait. */
  boolean tryLockRead(boolean barges) {
    ReadCounter own = readers.own();
    boolean mayArrive = barges || !hasPredecessor();
    return (mayArrive && own.tryArriveFirst()) || tryLockReadSlowly(own, mayArrive);
  }

  private boolean tryLockReadSlowly(ReadCounter own, boolean mayArrive) {
    if (own.isFirstReader()) {
      own.arriveAgainAsFirst();
      return true;
    }
    long[] holds = ReadHolds.withRoom();
    int slot = ReadHolds.slotOf(holds, key);
    long held = holds[slot + 1];
    if (held != 0) {
      readers.at((int) held).tryArrive(true);
      holds[slot + 1] = held + ReadHolds.ONE_HOLD;
      return true;
    }
    boolean hasMetAnother = mayArrive && own.tryArrive(false);
    ReadCounter counter = hasMetAnother ? own : readers.last;
    if (!hasMetAnother && !(mayArrive && counter.tryArrive(false))) {
      counter = isOwner() ? counter : readers.findAsFirstReader();
      if (counter == null) {
        return false;
      }
      counter.tryArrive(true);
    }
    if (holds[slot] == 0) {
      holds[slot] = key;
      holds[ReadHolds.SIZE]++;
    }
    holds[slot + 1] = ReadHolds.ONE_HOLD + counter.number;
    if (hasMetAnother) {
      try {
        spreadReaders();
      } catch (VirtualMachineError noRoom) {
        // The caller has the lock, and must return with it.
      }
    }
    return true;
  }

  /** Takes a read hold after a failed try, unless the wait ends first. */
  boolean awaitRead(Wait wait, @Nullable Supplier<?> scout) {
    // Whether scouts are on or off: the tuner counts only the readers that queue.
    if (!fair && (scout == null || scouts.isAdaptive()) && spinPastRareWrite()) {
      return true;
    }
    StackRoom.requireMuch(); // for unlocking
    if (!(scout == null ? wait.acquire(this) : lock(scout, () -> wait))) {
      return false;
    }
    try {
      return tryLockRead(true);
    } finally {
      unlock();
    }
  }

  /**
   * Where writes are rare, a reader that queued for each would park behind other readers, and leave
   * its core idle. Where they are frequent it does not spin, since the queue's back-off then lets
   * one thread run many sections from its own cache.
   */
  private boolean spinPastRareWrite() {
    long start = System.nanoTime();
    int version = (int) version();
    long sinceLastWait = Integer.toUnsignedLong((int) start - lastWaitNanos);
    int writes = (version - lastWaitVersion) >>> 1;
    lastWaitNanos = (int) start;
    lastWaitVersion = version;
    if (sinceLastWait < writes * RARE_WRITE_NANOS) {
      return false;
    }
    while (!drainerIsParked && Threads.spinWithin(start, RARE_WRITE_NANOS)) {
      if (!isClosedToReaders() && tryLockRead(false)) {
        return true;
      }
    }
    return false;
  }

  void unlockRead() {
    if (drainerIsParked) {
      StackRoom.require(); // for waking it
    }
    ReadCounter own = readers.own();
    boolean wasLast = own.isFirstReader() ? own.departAsFirst() : departSlowly();
    if (wasLast && drainerIsParked) {
      LockSupport.unpark(drainer);
    }
  }

  private boolean departSlowly() {
    long[] holds = ReadHolds.existing();
    int slot = holds == null ? 0 : ReadHolds.slotOf(holds, key);
    if (holds == null || holds[slot + 1] == 0) {
      ReadCounter earlier = readers.findAsFirstReader(); // it may have moved on since it arrived
      if (earlier == null) {
        throw new IllegalMonitorStateException("the current thread does not hold this read lock");
      }
      return earlier.departAsFirst();
    }
    long held = holds[slot + 1] - ReadHolds.ONE_HOLD;
    boolean wasLast = readers.at((int) held).depart();
    holds[slot + 1] = held < ReadHolds.ONE_HOLD ? 0 : held;
    if (held < ReadHolds.ONE_HOLD) {
      try {
        ReadHolds.remove(holds, slot);
      } catch (StackOverflowError noRoom) {
        // The slot is kept, with no holds.
      }
    }
    return wasLast;
  }

  /** Whether a reader that came now would have to wait, unless it holds the lock already. */
  boolean isClosedToReaders() {
    return hasPredecessor() || readers.isSealed();
  }

  /** Fails only if another thread holds either lock, or waits for readers that do. */
  boolean tryLockWrite() {
    for (int round = 0; !tryLock(); round = Backoff.idle(round)) {
      // If not, the ticket lock's holder is about to seal or to let go, unless it has had an Error.
      if (readers.isSealed()
          || drainer != null
          || readers.count() > 0
          || round == Backoff.LAST_ROUND) {
        return false;
      }
    }
    return excludeReaders(NO_WAIT);
  }

  /**
   * For a thread that has just taken the ticket lock. It gives that hold up unless it succeeds.
   *
   * @param terms null for a wait that nothing cuts short, which then is made only if need be
   */
  boolean excludeReaders(@Nullable Wait terms) {
    boolean sealed = false;
    try {
      sealed = readers.trySeal();
      if (!sealed) {
        Wait wait = terms == null ? Wait.uninterruptibly() : terms;
        sealed = drain(wait);
        wait.end();
      }
      return sealed;
    } finally {
      if (!sealed && ownersHolds() > 1) {
        unlock();
      } else if (!sealed) { // no caller would release it, so no check of the stack may stop this
        readers.unseal();
        finishRelease();
      }
    }
  }

  /** Lets readers in once nothing else can keep the release from happening. */
  @Override
  void beforeRelease() {
    super.beforeRelease();
    readers.unseal();
  }

  @Override
  void requireRoomToAwait() {
    StackRoom.requireMuch(); // for the check before draining
  }

  /** As in the JDK, a writer that waits on a condition gives up its read holds too. */
  @Override
  long releaseAll() {
    long readHolds = readers.isSealed() ? readers.exchangeWritersHolds(0) : 0;
    return (readHolds << Integer.SIZE) | super.releaseAll();
  }

  @Override
  void restoreHolds(long saved, Wait wait) {
    drain(wait);
    readers.exchangeWritersHolds((int) (saved >>> Integer.SIZE));
    super.restoreHolds(saved, wait);
  }

  boolean isWriteLocked() {
    return readers.isSealed();
  }

  int readLockCount() {
    return (int) Math.min(readers.count(), Integer.MAX_VALUE);
  }

  int readHoldCount() {
    long[] holds = ReadHolds.existing();
    long noted = holds == null ? 0 : holds[ReadHolds.slotOf(holds, key) + 1] >>> Integer.SIZE;
    return (int) noted + readers.holdsAsFirstReader();
  }

  @Nullable Thread drainer() {
    return drainer;
  }

  /** A waiter takes the word before it leaves the queue, so the queue is read first. */
  private boolean hasPredecessor() {
    return drainer != null || (fair && (hasQueuedThreads() || isLocked()));
  }

  private boolean drain(Wait wait) {
    if (readers.trySeal()) {
      return true;
    }
    if (wait.isOver()) {
      return false;
    }
    StackRoom.require(); // for waking those who queue meanwhile, if this gives up
    drainer = Thread.currentThread();
    try {
      boolean readersKnow = false; // that they have to wake this thread
      for (int round = 0; !readers.trySeal(); ) {
        if (wait.isOver()) {
          return false;
        } else if (Backoff.keepsCore(round)) {
          round = Backoff.idle(round);
        } else if (readersKnow) {
          wait.park(readers); // not on this, which would show as a deadlock with itself
        } else if (drainerIsParked) {
          readersKnow = wait.parkDuringRelease(readers);
        } else {
          drainerIsParked = true;
        }
      }
      return true;
    } finally {
      drainerIsParked = false;
      drainer = null;
    }
  }

  /** The ticket lock keeps writers from sealing while the counters change. */
  private void spreadReaders() {
    readers.moveOn();
    if (readers.canSpread() && !isLocked()) {
      StackRoom.requireMuch(); // for unlocking
      if (tryAcquire()) {
        try {
          readers.spread();
        } finally {
          release();
        }
      }
    }
  }

  private Object writeReplace() {
    return new SerialForm(fair, scouts.policy());
  }

  /** Format 1. */
  private record SerialForm(boolean fair, ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new ReadWriteSync(fair, policy);
    }
  }
}
