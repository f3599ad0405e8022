package io.txsync.stm.engine;

import io.txsync.internal.Backoff;
import io.txsync.internal.spi.Probe;
import org.jspecify.annotations.Nullable;

/**
 * One thread's share of an {@link Engine}: the conflict detection of its transactions.
 *
 * <p>An attempt is {@link #begin}, any number of loads, {@link #commit} at most once, and {@link
 * #end}. A step that meets a conflict throws {@link TransactionContext#abort()}.
 */
public abstract class Protocol {
  /** The transaction that this serves. */
  protected final TransactionContext transaction;

  /** The link in the list of {@link OrphanedAttempts}, guarded by its monitor. */
  public @Nullable Protocol nextOrphan;

  /** For engines. */
  protected Protocol(TransactionContext transaction) {
    this.transaction = transaction;
  }

  /**
   * Starts an attempt.
   *
   * @param site the class of the body, which for a lambda names one place in the code
   */
  @Probe(Probe.Point.ATTEMPT_BEGINS)
  public abstract void begin(Class<?> site);

  /** Reads a numeric word from memory, consistently with the attempt's earlier loads. */
  public abstract long loadBits(Location location, int index);

  /** Reads a reference word from memory, consistently with the attempt's earlier loads. */
  public abstract @Nullable Object loadRef(Location location, int index);

  /** Called before a write is buffered. A protocol that acquires words eagerly does so here. */
  public void beforeWrite(Location location, int index) {}

  /**
   * Makes the buffered writes, if any, take effect. Never called on an always-abort attempt. A
   * writer must call {@link TransactionContext#abortIfShutOut} late enough for {@link
   * #excludeWriters} to hold.
   */
  public abstract void commit();

  /**
   * Makes sure that the attempt can no longer meet a conflict, or aborts it. From before this call
   * until the attempt ends, {@link TransactionContext#abortIfShutOut} throws in every other thread.
   */
  public abstract void excludeWriters();

  /** Aborts unless memory still holds everything that the attempt has loaded. */
  public abstract void validate();

  /** Called before an exception of the body's own leaves the attempt. It may abort instead. */
  public void beforeThrow() {}

  /** Called before the thread runs other transactions, which must not have to wait for this one. */
  public void suspend() {}

  /**
   * Lets go of everything that the attempt holds, however it ended. It may be called twice, and
   * after a stack overflow has cut any step short, this one included. Then it may be called by
   * another thread, so it must not use {@link #transaction}.
   *
   * @param abortCause why the attempt was abandoned; null if it committed or its body threw
   */
  public abstract void end(@Nullable Event abortCause);

  /** Whether another thread may call {@link #end} now, without waiting for itself in there. */
  protected boolean canEndAtOnce() {
    return true;
  }

  /** As {@link Backoff#idle}, for a wait on something that another attempt's end lets go of. */
  public static int idle(int round) {
    OrphanedAttempts.release();
    return Backoff.idle(round);
  }
}
