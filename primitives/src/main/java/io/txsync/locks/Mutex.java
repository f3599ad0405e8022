package io.txsync.locks;

import io.txsync.internal.Backoff;
import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.Yielding;
import io.txsync.internal.spi.Probe;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import org.jspecify.annotations.Nullable;

/**
 * The core of every lock, after Dice and Kogan's "Fissile Locks": a test-and-set word that a
 * running thread may take, and a {@link TicketQueue} that admits one waiter to compete for it.
 *
 * <pre>
 * word  first waiter    who may take the lock
 * odd   any             nobody: it is held
 * even  none            any thread
 * even  not starving    the first waiter, or a running thread that barges
 * even  starving        the first waiter (and tryLock(), which never respects a queue)
 * even  offer lapsed    any thread, until the first waiter runs again
 * </pre>
 *
 * <p>In a fair lock every waiter is starving from the start and no offer lapses, which leaves the
 * plain ticket lock. The lock is never handed to a thread, only kept free for it, so a waiter that
 * gives up has nothing to pass on but a wake-up.
 *
 * <p>The owner lives in {@link AbstractOwnableSynchronizer}, where thread dumps and the JVM's
 * deadlock detector look for it. That field is plain, yet comparing it with the calling thread is
 * exact, because only a thread itself ever writes or removes its own name.
 */
abstract class Mutex extends AbstractOwnableSynchronizer implements TxLock {
  private static final long serialVersionUID = 1L;

  /**
   * How many levels of a recursion HotSpot inlines. A slow path calls itself this often first, to
   * stay out of line. Inlined, it makes the fast path too large to be inlined in turn, which costs
   * the shortest sections up to a third of their speed.
   */
  static final int INLINED_LEVELS = 2;

  private static final VarHandle WORD =
      VarHandles.field(MethodHandles.lookup(), "word", long.class);

  private static final VarHandle LAYER =
      VarHandles.field(MethodHandles.lookup(), "layer", Layer.class);

  static {
    StackRoom.initialize(
        MethodHandles.lookup(),
        Backoff.class,
        Polling.class,
        ScoutTask.class,
        Threads.class,
        TatasAlgorithm.class,
        TicketAlgorithm.class,
        Wait.class,
        Waiter.Rank.class,
        Waiter.Status.class,
        Yielding.class);
    Backoff.load();
  }

  final transient TicketQueue queue = new TicketQueue();
  final transient boolean fair;

  /** Goes up by one at each acquisition and each release. */
  private transient volatile long word;

  /**
   * False if the last holder to look found no starving waiter. It spares a thread that barges the
   * chain of loads to the first waiter, as the next field does one that releases. On the shortest
   * sections, each chain would cost a fifth of the time.
   */
  private transient volatile boolean mayBeReserved;

  /**
   * Whether the next release has to look at the first waiter, and wake it if need be. Whoever makes
   * a waiter the first, or parks as the first, sets it afterwards. Only a holder clears it, and
   * does so before it looks.
   */
  transient volatile boolean lookIsWanted;

  /**
   * Which release from now on is to check the first waiter's deadline. With none to watch, it
   * wraps. Guarded by the lock.
   */
  private transient short releasesUntilLook;

  /** Null unless a lock above this one has to know of its holders. */
  private transient volatile @Nullable Layer layer;

  /**
   * Whether the layer has begun to matter. It is set before the layer relies on the word, and read
   * after the word is taken, so a holder that finds it false has nothing to tell the layer.
   */
  private transient volatile boolean layerIsActive;

  /** In a fair lock, who last released it to a waiter. Racy: it decides a delay and no more. */
  transient short lastToHandOver;

  /** The low half of the word as the last {@code await} left it. Racy too, but not for a holder. */
  transient int versionAfterAwait = -1;

  /** What a lock that is built on this one adds to it. */
  interface Layer {
    /**
     * Once the layer is active, called by each new holder, after the atomic update by which it took
     * the mutex.
     */
    void afterAcquisition();

    /** Called by a thread that needs to be the holder, or to know who is. */
    void requireRealLock();
  }

  Mutex(boolean fair) {
    this.fair = fair;
    this.mayBeReserved = fair;
  }

  /** The algorithm: takes the mutex after a failed try, unless the wait ends first. */
  abstract boolean acquire(Wait wait, ScoutTask scout);

  @Override
  public boolean isFair() {
    return fair;
  }

  @Override
  public boolean isLocked() {
    return !isFree(word);
  }

  @Override
  public boolean hasQueuedThreads() {
    return queue.first != null;
  }

  @Override
  public boolean hasQueuedThread(Thread thread) {
    return queue.contains(Objects.requireNonNull(thread, "thread"));
  }

  @Override
  public int getQueueLength() {
    return queue.length();
  }

  /** The word, by a volatile read. */
  final long version() {
    return word;
  }

  static boolean isFree(long version) {
    return (version & 1) == 0;
  }

  boolean isOwner() {
    return getExclusiveOwnerThread() == Thread.currentThread();
  }

  final void checkOwner() {
    if (!isOwner()) {
      requireRealLock();
      throw new IllegalMonitorStateException("the current thread does not hold this lock");
    }
  }

  /** As {@link Layer#requireRealLock}. */
  final void requireRealLock() {
    if (layerIsActive) {
      Objects.requireNonNull(layer).requireRealLock();
    }
  }

  /** Installs {@code wanted} unless there is a layer already, and returns the one that counts. */
  final Layer addLayer(Layer wanted) {
    LAYER.compareAndSet(this, (Layer) null, wanted);
    return Objects.requireNonNull(layer);
  }

  /** From now on, the layer is called. */
  final void activateLayer() {
    if (!layerIsActive) {
      layerIsActive = true;
    }
  }

  /** Whether the lock is kept for its first waiter, unless that offer has lapsed. */
  final boolean isReserved() {
    Waiter first = queue.first;
    return first != null && first.isStarving();
  }

  /** Whether the holder before {@code version} has gone to wait, and so will not be back soon. */
  final boolean wasLeftToAwait(long version) {
    return (int) version == versionAfterAwait;
  }

  /** Takes the mutex if that needs no waiting, and barging is allowed. */
  final boolean tryAcquire() {
    long seen = word;
    if (!isFree(seen)) {
      return false;
    }
    Waiter first = mayBeReserved ? queue.first : null;
    return (first == null || mayBarge(first, seen)) && tryAcquireAt(seen);
  }

  /** Whether a running thread may take the mutex, free at {@code version}, ahead of the queue. */
  boolean mayBarge(Waiter first, long version) {
    return !first.isStarving() || (!fair && first.hasLapsed(version));
  }

  /** Takes the mutex if it is free, whoever waits. */
  final boolean tryAcquireOutOfTurn() {
    long seen = word;
    return isFree(seen) && tryAcquireAt(seen);
  }

  /** Takes the mutex, which was free at {@code seen}, if nobody has taken it since. */
  boolean tryAcquireAt(long seen) {
    if (!WORD.compareAndSet(this, seen, seen + 1)) {
      return false;
    }
    try {
      recordOwner();
    } catch (StackOverflowError noRoom) {
      word = seen + 2; // nobody else could ever release it
      throw noRoom;
    }
    tellLayer();
    return true;
  }

  /** Throws unless there is stack to release the mutex, wait, and take it again. */
  void requireRoomToAwait() {
    StackRoom.require();
  }

  /** Waits in the queue for the mutex. However that ends, the waiter has left it afterwards. */
  final boolean acquireInQueue(Waiter waiter, Wait wait) {
    StackRoom.require(); // for leaving
    waiter.wasTurnedAway = !isLocked();
    enqueue(waiter);
    try {
      if (waiter.wasTurnedAway) {
        wakeFirst(); // in case the last release had no stack or heap to do so
      }
      return awaitTurn(waiter, wait);
    } finally {
      leaveQueue(waiter);
      wait.end();
    }
  }

  /** As {@link TicketQueue#add}. */
  final boolean enqueue(Waiter waiter) {
    boolean isStarving = waiter.isStarving();
    boolean added = queue.add(waiter);
    if (queue.first == waiter) {
      lookIsWanted = true;
      if (isStarving && !mayBeReserved) {
        mayBeReserved = true;
      }
    }
    return added;
  }

  /** Takes the mutex with a waiter that is in the queue, unless the wait ends first. */
  boolean awaitTurn(Waiter waiter, Wait wait) {
    return TicketAlgorithm.awaitTurn(this, waiter, wait);
  }

  final void leaveQueue(Waiter waiter) {
    queue.remove(waiter);
    if (queue.first != null || mayBeReserved) {
      lookIsWanted = true;
    }
    if (!isOwner()) {
      wakeFirst(); // the last release may have spent its wake-up on this waiter
    }
  }

  /** Gives the mutex up or, if it throws, leaves it held. */
  void release() {
    beforeRelease();
    finishRelease();
  }

  /** The part of a release that needs no more stack than taking the mutex did. */
  @Probe(Probe.Point.LOCK_RELEASED)
  @SuppressWarnings("NonAtomicVolatileUpdate") // only the holder writes an odd word
  final void finishRelease() {
    setExclusiveOwnerThread(null);
    word++; // volatile, so no later load of the caller's can pass it, as with a monitor
    afterRelease();
  }

  /** Wakes the first waiter if it needs that. The lock has just been freed. */
  final void afterRelease() {
    if (lookIsWanted) {
      wakeFirst();
    }
  }

  /** The part of a release that may fail. */
  void beforeRelease() {
    boolean isDue = --releasesUntilLook == 0;
    if (isDue || lookIsWanted) {
      releasesUntilLook = 1; // in case there is no stack for the look
      lookAtFirstWaiter(isDue, INLINED_LEVELS);
    }
  }

  private void lookAtFirstWaiter(boolean isDue, int levels) {
    if (levels > 0) {
      lookAtFirstWaiter(isDue, levels - 1);
      return;
    }
    boolean wantsAnother = true; // if this look overflows the stack
    lookIsWanted = false;
    try {
      Waiter first = queue.first;
      releasesUntilLook = first == null ? 0 : (short) first.beforeRelease(isDue);
      boolean reserved = fair || (first != null && first.isStarving());
      if (mayBeReserved != reserved) {
        mayBeReserved = reserved;
      }
      if (fair && first != null) {
        lastToHandOver = (short) Threads.id(Thread.currentThread());
      }
      wantsAnother = first != null && first.needsWaking();
      if (wantsAnother && !wasLeftToAwait(word + 1)) { // an await has checked, and must not fail
        StackRoom.require(); // for waking it: now, while the lock is still held
      }
    } finally {
      if (wantsAnother) {
        lookIsWanted = true;
      }
    }
  }

  /** Called by the first waiter's own thread. A look then keeps the lock for it, if it starves. */
  final void noteRunning(Waiter first) {
    first.noteRunning();
    if (first.isStarving() && !mayBeReserved) {
      lookIsWanted = true;
    }
  }

  private void wakeFirst() {
    wake(queue.first);
  }

  final void wake(@Nullable Waiter waiter) {
    if (waiter != null && !waiter.wake()) {
      lookIsWanted = true; // the next release tries again
    }
  }

  /** For a subclass that excludes by other means: marks the mutex as held by the caller. */
  final void markHeld() {
    recordOwner();
    WORD.setRelease(this, word | 1);
    if (layer != null) {
      VarHandle.fullFence(); // in place of the atomic update
      tellLayer();
    }
  }

  /** The reverse of {@link #markHeld}. */
  final void markFree() {
    WORD.setRelease(this, (word + 1) & ~1);
    setExclusiveOwnerThread(null);
  }

  private void tellLayer() {
    if (layerIsActive) {
      Objects.requireNonNull(layer).afterAcquisition();
    }
  }

  @Probe(Probe.Point.LOCK_TAKEN)
  private void recordOwner() {
    setExclusiveOwnerThread(Thread.currentThread());
  }
}
