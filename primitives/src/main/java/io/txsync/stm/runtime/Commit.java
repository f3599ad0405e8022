package io.txsync.stm.runtime;

import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.log.WriteSet;
import java.util.List;

/** What surrounds the engine's commit: giving way to a starving transaction, and waking waiters. */
final class Commit {
  /** Under contention, an attempt has priority long before it has lost this often. */
  private static final int SELF_CONFLICT_LOSSES = 100;

  private Commit() {}

  /** Commits the attempt, or aborts it. Returns whether it never needed its logs. */
  static boolean attempt(Transaction transaction) {
    if (transaction.tryCommitCells()) {
      return true;
    }
    attemptFromLogs(transaction);
    return false;
  }

  private static void attemptFromLogs(Transaction transaction) {
    transaction.finishRollback();
    if (transaction.slowPath && (transaction.abortCause != null || transaction.isScout())) {
      throw transaction.abort(Event.EXCEPTION);
    }
    ExtendedState extended = transaction.slowPath ? transaction.extended : null;
    if (extended != null && extended.lastStep != null) {
      LastStep step = extended.lastStep;
      extended.lastStep = null;
      step.commit(transaction);
      return;
    }
    if (transaction.parent == null) {
      commit(transaction);
      return;
    }
    refuseToAbortSuspended(transaction);
    List<ForeignWrites.Overwrite> overwrites = ForeignWrites.beforeCommit(transaction);
    commit(transaction);
    ForeignWrites.afterCommit(overwrites);
  }

  private static void commit(Transaction transaction) {
    if (!transaction.partitioned && transaction.writes.size() != 0) {
      deferWithoutPartitions(transaction);
    }
    if (transaction.slowPath && transaction.speculation != null) {
      transaction.speculation.commit();
    } else {
      publish(transaction);
    }
  }

  /** The part of a commit that cannot be taken back. */
  static void publish(Transaction transaction) {
    WriteSet writes = transaction.writes;
    transaction.protocol.commit();
    transaction.committed = true;
    if (transaction.partitioned ? transaction.mayWake : writes.touchesAttachments()) {
      WaiterTable.wakeReadersOf(writes);
    }
    if (transaction.slowPath) {
      AccessListener.reportWrites(writes);
    }
  }

  /** What a partitioned engine asks for when it needs to, as it locks. */
  private static void deferWithoutPartitions(Transaction transaction) {
    transaction.context.awaitKeys();
    // An irrevocable attempt has deferred already, and the starving one could not commit now.
    if (StarvationGuard.isAnyOverAll() && !IrrevocabilityToken.isThisThread()) {
      transaction.context.deferToPriority();
    }
    if (transaction.writes.touchesAttachments()) {
      transaction.context.attendToAttachments();
    }
  }

  /**
   * Catches a write in {@code Stm.outside} that leaves a suspended transaction no way to commit.
   */
  private static void refuseToAbortSuspended(Transaction transaction) {
    for (Transaction outer = transaction.parent; outer != null; outer = outer.parent) {
      boolean irrevocable = outer.isIrrevocable();
      if (outer.abortCause == null
          && transaction.writes.size() != 0
          && (irrevocable || outer.guard.lostAttempts() >= SELF_CONFLICT_LOSSES)
          && overwritesReads(transaction.writes, outer.reads)) {
        throw new IllegalStateException(
            (outer.function == null
                    ? "Stm.outside"
                    : "Stm.outside, or a task that a map's function ran,")
                + " wrote something that the suspended transaction has read, which "
                + (irrevocable
                    ? "is irrevocable and cannot run again"
                    : "aborts each of its attempts")
                + "; make the read outside too, or write in Stm.afterCommit");
      }
    }
  }

  private static boolean overwritesReads(WriteSet writes, ValueLog reads) {
    for (int i = 0; i < reads.size(); i++) {
      LogEntry read = reads.get(i);
      if (read.ref == Bound.VERSION
          ? writes.touches(read.partition())
          : writes.find(read.location, read.index) != null) {
        return true;
      }
    }
    return false;
  }
}
