package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import org.jspecify.annotations.Nullable;

/**
 * Control over one attempt that need not succeed: a scout, or a best-effort transaction. Such an
 * attempt is never rerun by the engine, never holds others off, and cannot become irrevocable.
 */
public abstract class SpeculationControl {
  /** Set when the attempt starts. */
  @SuppressWarnings("NullAway.Init")
  Transaction transaction;

  /** For subclasses. */
  protected SpeculationControl() {}

  /** Whether the attempt is always-abort. Never changes. */
  protected abstract boolean isScout();

  /** Spends {@code steps}, and tells whether the attempt may go on. */
  protected abstract boolean allows(int steps);

  /** Called before each access. May throw {@link #abort}. */
  protected void beforeAccess(Location location, int index, boolean isWrite) {}

  /** Called after each load from memory; false has it repeated. May throw {@link #abort}. */
  protected boolean acceptsLoad() {
    return true;
  }

  /** Calls {@link #publish}, or throws {@link #abort}. */
  protected void commit() {
    publish();
  }

  /** Called when the attempt is over, with the engine's reason if it aborted the attempt. */
  protected void end(boolean committed, @Nullable Event abortCause) {}

  /** Has the engine commit. If that fails, its locks go before the body's handlers run. */
  protected final void publish() {
    try {
      Commit.publish(transaction);
    } finally {
      if (!transaction.committed) {
        Error unused = abort();
        transaction.end();
      }
    }
  }

  /** Aborts unless everything that was read is still current. */
  protected final void validate() {
    transaction.checkpoint(0);
    transaction.protocol.validate();
  }

  /** Aborts the attempt, and returns the error to throw. */
  protected final Error abort() {
    return transaction.abortForGood(Event.EXCEPTION);
  }

  /** As {@link #abort}, but leaves a retry as it is. */
  protected final Error unwind() {
    return transaction.abort(Event.EXCEPTION);
  }

  /** Whether the attempt has been aborted. */
  protected final boolean isAborted() {
    return transaction.abortCause != null;
  }

  /** Whether it was by a retry, which {@code orElse} can take back. */
  protected final boolean isRetrying() {
    return transaction.abortCause == Event.RETRY;
  }

  /** The number of loads so far, repeated ones included. */
  protected final int readCount() {
    return transaction.reads.size();
  }

  /** The number of words written so far. */
  protected final int writeCount() {
    return transaction.writes.size();
  }
}
