package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Modes;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What the one irrevocable attempt holds. No other thread commits a write until it ends.
 *
 * <p>Unlike a {@link Priority} it cannot expire, so a body that waits for a thread which it has
 * shut out would deadlock. The JVM cannot tell for whom a thread waits, in general. So a writer
 * that finds the body blocked for seconds on end gives up, with an exception that shows where.
 */
final class IrrevocabilityToken {
  private static final String PATIENCE_PROPERTY = "txsync.irrevocable.patienceMillis";

  /** Far beyond any healthy wait for a lock, yet soon enough for whoever is watching. */
  private static final long DEFAULT_PATIENCE_MILLIS = 10_000;

  /** So many looks in a row rule out a body that merely blocks often. */
  private static final int LOOKS = 100;

  private static final AtomicReference<@Nullable IrrevocabilityToken> CURRENT =
      new AtomicReference<>();

  private final Thread thread = Thread.currentThread();
  private final CountDownLatch ended = new CountDownLatch(1);

  private IrrevocabilityToken() {}

  /** Whether a thread other than the caller is irrevocable. A volatile read. */
  static boolean isAnotherThread() {
    IrrevocabilityToken current = CURRENT.get();
    return current != null && current.thread != Thread.currentThread();
  }

  static boolean isThisThread() {
    IrrevocabilityToken current = CURRENT.get();
    return current != null && current.thread == Thread.currentThread();
  }

  /** Makes an attempt irrevocable, or aborts it. */
  static void acquire(Transaction transaction) {
    ExtendedState extended = transaction.extended();
    if (extended.token != null) {
      return;
    }
    if (extended.staysRevocable) {
      throw transaction.abort(Event.CONFLICT);
    }
    StackRoom.require(); // for releasing
    transaction.useLogs();
    IrrevocabilityToken token = new IrrevocabilityToken();
    if (!isThisThread()) { // or else a transaction that this thread has suspended shuts writers out
      transaction.context.deferToPriority();
      if (!CURRENT.compareAndSet(null, token)) {
        throw transaction.abort(Event.SHUT_OUT);
      }
      Modes.enter(Modes.IRREVOCABLE);
    }
    extended.token = token;
    transaction.protocol.excludeWriters();
    transaction.stats.count(Event.IRREVOCABLE);
  }

  /**
   * Waits until the present holder, if any, has let go, or the wait is over.
   *
   * @throws IllegalStateException if its body seems to be deadlocked
   */
  static void awaitRelease(Wait wait) {
    IrrevocabilityToken current = CURRENT.get();
    if (current != null) {
      current.await(wait);
    }
  }

  void release() {
    if (CURRENT.get() == this) {
      Modes.leave(Modes.IRREVOCABLE);
      CURRENT.set(null);
      ended.countDown();
    }
  }

  private void await(Wait wait) {
    long patienceMillis = Long.getLong(PATIENCE_PROPERTY, DEFAULT_PATIENCE_MILLIS);
    long lookNanos = TimeUnit.MILLISECONDS.toNanos(patienceMillis) / LOOKS;
    int blockedLooks = 0;
    while (!wait.await(ended, lookNanos) && !wait.isOver()) {
      blockedLooks = Threads.isBlocked(thread) ? blockedLooks + 1 : 0;
      if (blockedLooks == LOOKS) {
        throw deadlock(patienceMillis);
      }
    }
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
