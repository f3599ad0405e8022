package io.txsync.internal;

import java.util.function.BooleanSupplier;

/**
 * The stage between spinning and parking when threads outnumber cores: passing the core round among
 * the waiters takes a microsecond or two, and parking and being woken takes ten.
 *
 * <p>That holds only while the threads that get the core give it back. One that keeps it for a time
 * slice makes yielding far worse than parking, since a woken thread preempts and a yielder does
 * not. So a slow yield bans yielding for a while, in the whole process, as the cores are shared.
 */
public final class Yielding {
  /** Several times what parking costs; a longer wait hardly notices that. */
  private static final long MAX_NANOS = 100_000;

  /** A yield that lasts this long gave a time slice away. */
  private static final long SLOW_YIELD_NANOS = 500_000;

  /** Parking for this many times the length of a slow yield keeps the loss from those near 10%. */
  private static final int BAN_FACTOR = 8;

  /**
   * A yield can also span a long pause of the whole JVM, which says nothing about other threads.
   */
  private static final long MAX_BAN_NANOS = 100_000_000;

  private static volatile long banEnd = System.nanoTime();

  private Yielding() {}

  /** Yields until {@code condition} holds, or it is time to park; tells which. */
  @SuppressWarnings(
      "ThreadPriorityCheck") // the yield is a hint; progress rests on the caller's park
  public static boolean until(BooleanSupplier condition, Wait wait) {
    long start = System.nanoTime();
    // A virtual thread parks as cheaply as it yields, and then stays out of the scheduler's queue.
    if (Threads.isVirtual() || start - banEnd < 0) {
      return false;
    }
    long now = start;
    while (now - start < MAX_NANOS && !wait.isOver()) {
      long before = now;
      Thread.yield();
      now = System.nanoTime();
      if (now - before > SLOW_YIELD_NANOS) {
        banEnd = now + Math.min(BAN_FACTOR * (now - before), MAX_BAN_NANOS);
      }
      if (condition.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }
}
