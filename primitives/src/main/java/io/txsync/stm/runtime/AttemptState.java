package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;

/** Tells a bulk change what the user's function has done in the caller's attempt. */
public final class AttemptState {
  private AttemptState() {}

  /** Whether the attempt has logged one read, and has no write, hook or lock. */
  public static boolean hasMadeOnlyOneRead() {
    Transaction transaction = Descriptors.own();
    transaction.useLogs();
    ExtendedState extended = transaction.extended;
    return transaction.reads.size() == 1
        && transaction.writes.size() == 0
        && transaction.abortCause == null
        && (extended == null || (extended.hooks.isEmpty() && extended.locks.isEmpty()));
  }

  /** Whether any read after the first, which there must be, is in {@code partition}. */
  public static boolean hasReadAgain(Partition partition) {
    for (LogEntry read = Descriptors.own().reads.first().next; read.isUsed(); read = read.next) {
      if (read.partition() == partition) {
        return true;
      }
    }
    return false;
  }

  /** Dooms the attempt as a conflict would, and returns the error that unwinds it. */
  public static Error abort() {
    return Descriptors.own().abort(Event.CONFLICT);
  }

  /** Has the caller's transaction abort wherever it would become irrevocable. */
  public static void keepRevocable() {
    Descriptors.own().extended().staysRevocable = true;
  }
}
