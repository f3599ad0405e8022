package io.txsync.stm.engine;

import io.txsync.internal.Wait;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The turn of the one irrevocable attempt. No other thread commits a write until it ends.
 *
 * <p>Unlike a {@link Seniority} claim it cannot expire, so a body that waits for a thread which it
 * has shut out would deadlock. The JVM cannot tell for whom a thread waits, in general. So a writer
 * that finds the body blocked for seconds on end gives up, with an exception that shows where.
 */
public final class SoleWriter {
  private static final String PATIENCE_PROPERTY = "txsync.irrevocable.patienceMillis";

  /** Far beyond any healthy wait for a lock, yet soon enough for whoever is watching. */
  private static final long DEFAULT_PATIENCE_MILLIS = 10_000;

  /** So many looks in a row rule out a body that merely blocks often. */
  private static final int LOOKS = 100;

  private static final AtomicReference<@Nullable SoleWriter> CURRENT = new AtomicReference<>();

  private final Thread thread = Thread.currentThread();
  private final CountDownLatch ended = new CountDownLatch(1);

  private SoleWriter() {}

  /** Whether a thread other than the caller is irrevocable. A volatile read. */
  public static boolean isAnotherThread() {
    SoleWriter current = CURRENT.get();
    return current != null && current.thread != Thread.currentThread();
  }

  static boolean isThisThread() {
    SoleWriter current = CURRENT.get();
    return current != null && current.thread == Thread.currentThread();
  }

  /** Makes an attempt irrevocable, or aborts it. */
  static void appoint(Transaction transaction) {
    Extras extras = transaction.extras();
    if (extras.soleWriter != null) {
      return;
    }
    StackRoom.require(); // for resigning
    Seniority.deferToSenior();
    SoleWriter turn = new SoleWriter();
    if (!CURRENT.compareAndSet(null, turn)) {
      throw transaction.abort(Event.SHUT_OUT);
    }
    extras.soleWriter = turn;
    transaction.protocol.excludeWriters();
    transaction.tally.count(Event.IRREVOCABLE);
  }

  /**
   * Waits until the present turn, if any, has ended.
   *
   * @throws IllegalStateException if its body seems to be deadlocked
   */
  static void awaitEnd() {
    SoleWriter current = CURRENT.get();
    if (current != null) {
      current.await();
    }
  }

  void resign() {
    CURRENT.set(null);
    ended.countDown();
  }

  private void await() {
    long patienceMillis = Long.getLong(PATIENCE_PROPERTY, DEFAULT_PATIENCE_MILLIS);
    long lookNanos = TimeUnit.MILLISECONDS.toNanos(patienceMillis) / LOOKS;
    int blockedLooks = 0;
    while (!Wait.awaitUninterruptibly(ended, lookNanos)) {
      blockedLooks = isBlocked() ? blockedLooks + 1 : 0;
      if (blockedLooks == LOOKS) {
        throw deadlock(patienceMillis);
      }
    }
  }

  /** A timed wait ends by itself, unless it is one of the naps of a lock's waiter. */
  private boolean isBlocked() {
    return switch (thread.getState()) {
      case BLOCKED, WAITING -> true;
      case TIMED_WAITING -> LockSupport.getBlocker(thread) instanceof AbstractOwnableSynchronizer;
      default -> false;
    };
  }

  private IllegalStateException deadlock(long patienceMillis) {
    Throwable where = new Throwable("the irrevocable block is here");
    where.setStackTrace(thread.getStackTrace());
    return new IllegalStateException(
        "cannot write a cell: an irrevocable block in thread \""
            + thread.getName()
            + "\" has been blocked for "
            + patienceMillis
            + " ms, perhaps on this thread; if it is merely slow, raise -D"
            + PATIENCE_PROPERTY,
        where);
  }
}
