package io.txsync.stm.parts;

import io.txsync.internal.Backoff;
import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One thread's exclusive right to change one key of a map, or all of them. */
class Reservation {
  private static final String PATIENCE_PROPERTY = "txsync.reservation.patienceMillis";

  /** Beyond any healthy wait of a loader for a lock or a future, yet no hang to whoever watches. */
  private static final long DEFAULT_PATIENCE_MILLIS = 15_000;

  /** An owner that runs, reads a socket or sleeps is far less likely to be waiting for us. */
  private static final int PATIENCE_FACTOR_IF_NOT_BLOCKED = 4;

  /** Looks for a cycle start a time slice apart, and slow down to ten a second. */
  private static final long FIRST_LOOK_NANOS = 2_000_000;

  private static final long MAX_LOOK_NANOS = 100_000_000;

  /**
   * The JVM shows a thread that waits for a class as running, so that cycle can only be guessed.
   */
  private static final long INITIALIZER_PATIENCE_NANOS = 1_000_000_000;

  private static final VarHandle RELEASE =
      VarHandles.field(MethodHandles.lookup(), "release", CountDownLatch.class);

  private static final VarHandle ENDED =
      VarHandles.field(MethodHandles.lookup(), "ended", boolean.class);

  final Thread owner = Thread.currentThread();

  /** Null for all keys. Only a {@link KeyUpdate} that is reused changes this and the hash. */
  @Nullable Object key;

  int hash;

  /** See {@link ThinReservations}. It is set before the first use, if at all. */
  int id;

  /** The transaction that may write the key. Only the owner writes this. */
  @Nullable Object holder;

  /** Set once a sorted table no longer counts this. */
  volatile boolean ended;

  private boolean takenByOwner;

  /** Set by an owner that could not release this. A waiter does so at its next look. */
  volatile boolean abandoned;

  /** Made by the first waiter. */
  private volatile @Nullable CountDownLatch release;

  Reservation(@Nullable Object key, int hash, @Nullable Object holder) {
    this.key = key;
    this.hash = hash;
    this.holder = holder;
  }

  /** A stale holder is no harm: it is never the transaction of another thread. */
  boolean isHeldBy(@Nullable Object transaction) {
    return transaction != null && holder == transaction;
  }

  /** Marks this as over, by an atomic update, and tells whether it was the first call to. */
  boolean end() {
    return ENDED.compareAndSet(this, false, true);
  }

  /** It may lag behind a removal from the table, unless that was by {@link #end}. */
  boolean hasEnded() {
    CountDownLatch latch = release;
    return ended || (latch != null && latch.getCount() == 0);
  }

  /**
   * Whether code that the owner's function called has taken the key over. Only the owner may ask.
   */
  boolean isTakenByOwner() {
    return takenByOwner;
  }

  /** Called after the atomic update that has taken this out of its table. */
  void wakeWaiters() {
    CountDownLatch latch = release;
    if (latch != null) {
      latch.countDown();
    }
  }

  /**
   * Waits until {@code table} no longer has this, and takes it out of there if the owner seems to
   * be waiting for the caller. Returns false if the wait is over first.
   */
  boolean await(Reservations table, Wait wait) {
    if (abandoned || owner == Thread.currentThread()) {
      takenByOwner = !abandoned;
      table.release(this); // if it is ours, its function has called the code that waits now
      return true;
    }
    for (int round = 0; Backoff.keepsCore(round); round = Backoff.idle(round)) {
      if (!table.contains(this)) {
        return true; // most functions take nanoseconds
      }
    }
    RELEASE.compareAndSet(this, (CountDownLatch) null, new CountDownLatch(1));
    if (!table.contains(this)) {
      return true; // it has ended with no latch to show that, and would be a false edge of a cycle
    }
    WaitsForGraph.enter(this);
    try {
      return park(table, Objects.requireNonNull(release), wait);
    } finally {
      WaitsForGraph.leave();
    }
  }

  private boolean mayAwaitCallersClass() {
    return owner.getState() == Thread.State.RUNNABLE
        && StackWalker.getInstance()
            .walk(stack -> stack.anyMatch(frame -> frame.getMethodName().equals("<clinit>")));
  }

  private boolean park(Reservations table, CountDownLatch latch, Wait wait) {
    long patience =
        TimeUnit.MILLISECONDS.toNanos(Long.getLong(PATIENCE_PROPERTY, DEFAULT_PATIENCE_MILLIS));
    long start = System.nanoTime();
    long blockedSince = start;
    long lookNanos = FIRST_LOOK_NANOS;
    while (table.contains(this)) {
      long now = System.nanoTime();
      if (!Threads.isBlocked(owner)) {
        blockedSince = now;
      }
      if (abandoned
          || now - blockedSince > patience
          || (now - start) / PATIENCE_FACTOR_IF_NOT_BLOCKED > patience
          || !owner.isAlive()
          || (now - start > INITIALIZER_PATIENCE_NANOS && mayAwaitCallersClass())
          || WaitsForGraph.leadsBackToCaller(this, now - start)) {
        table.release(this);
      } else if (!wait.await(latch, lookNanos) && wait.isOver()) {
        return false;
      }
      lookNanos = Math.min(2 * lookNanos, MAX_LOOK_NANOS);
    }
    return true;
  }
}
