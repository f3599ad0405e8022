package io.txsync.stm;

import io.txsync.stm.runtime.Scouts;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Always-abort execution: running code only to pull the data it touches into the cache.
 *
 * <pre>{@code
 * lock.lock(() -> index.get(key)); // the scout: runs, if at all, before the lock is granted
 * try {
 *   index.put(key, value); // finds the path to the key in its cache
 * } finally {
 *   lock.unlock();
 * }
 * }</pre>
 *
 * <p>A scout is a software transaction that never commits. Its writes to cells and transactional
 * collections are dropped, as are its result and anything it throws. TxSync locks only pretend to
 * be taken by it, and waiting on a TxSync condition or barrier ends it.
 *
 * <p>Ordinary memory is not protected. <b>A scout must not write it</b>, and reads it while other
 * threads may be changing it. A scout should return something that depends on what it read, or the
 * JIT may remove the reads. If a half-made change could send it round a loop for ever, that loop
 * must call {@link #checkpoint}.
 */
public final class Scouting {
  private Scouting() {}

  /** Runs {@code scout} now, on this thread. Does nothing inside a transaction or another scout. */
  public static void run(Supplier<?> scout) {
    Objects.requireNonNull(scout, "scout");
    Scouts.runToTheEnd(scout, Supplier::get);
  }

  /** Whether the calling thread is scouting, and so may skip work that warms nothing. */
  public static boolean isActive() {
    return Scouts.isActive();
  }

  /**
   * Ends the current scout if its barrier has tripped, if it holds up the line of a free lock, or
   * if it has taken some 16,000 steps. Each cell access is such a step too. Does nothing outside a
   * scout.
   */
  public static void checkpoint() {
    Scouts.checkpoint();
  }

  /** Ends the current scout. Does nothing outside a scout. */
  public static void stop() {
    Scouts.stop();
  }
}
