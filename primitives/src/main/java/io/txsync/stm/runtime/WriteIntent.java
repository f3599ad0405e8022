package io.txsync.stm.runtime;

import io.txsync.internal.Wait;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's note that it writes a key which a function may have reserved. The commit checks
 * each note under its locks, and whoever reserves a key reads it only afterwards, waiting out any
 * lock. So either the writer finds the reservation, or the function gets the writer's value.
 *
 * <p>An engine without partitions checks before it locks, and a function there may lose that race
 * and run again.
 */
public abstract class WriteIntent {

  @Nullable WriteIntent previous;

  /** For the maps. */
  protected WriteIntent() {}

  /** The one that its transaction declared before this. */
  public final @Nullable WriteIntent previous() {
    return previous;
  }

  /**
   * Whether it is certain that no other has reserved the key. It must run none of the user's code.
   */
  protected abstract boolean isClear(Object transaction);

  /** Looks closely, and waits for the key if need be. Returns false if the wait is over first. */
  protected abstract boolean clear(Writer writer);

  /** The transaction that has to wait. */
  public static final class Writer {
    private final Transaction transaction;

    Writer(Transaction transaction) {
      this.transaction = transaction;
    }

    /** What {@link #isClear} is given. */
    public Object identity() {
      return transaction;
    }

    /** The terms on which it may wait. */
    public Wait terms() {
      if (transaction.speculation != null) {
        throw transaction.abort(); // a best-effort attempt waits for nobody
      }
      return transaction.commitTerms();
    }

    /**
     * Runs {@code release} when the transaction ends or goes to sleep. Reruns keep what it frees.
     */
    public void holdUntilEnd(Runnable release) {
      transaction.extended().reservations.add(release);
    }
  }

  static boolean areClear(Transaction transaction) {
    for (WriteIntent intent = transaction.intents; intent != null; intent = intent.previous) {
      if (!intent.isClear(transaction)) {
        return false;
      }
    }
    return true;
  }

  static void clearAll(Transaction transaction) {
    for (WriteIntent intent = transaction.intents; intent != null; intent = intent.previous) {
      if (!intent.isClear(transaction) && !intent.clear(new Writer(transaction))) {
        throw transaction.abortHeldOff();
      }
    }
  }
}
