package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.WriteLog;
import org.jspecify.annotations.Nullable;

/** A {@link Transaction} as its engine sees it. */
public final class ProtocolContext extends TransactionContext {
  private final Transaction transaction;

  ProtocolContext(Transaction transaction) {
    this.transaction = transaction;
  }

  /** What watches over the attempt, if it is best-effort. */
  public @Nullable SpeculationControl speculation() {
    return transaction.speculation;
  }

  @Override
  public WordLog readLog() {
    return transaction.reads;
  }

  @Override
  public WriteLog writeLog() {
    return transaction.writes;
  }

  @Override
  public Error abort() {
    return transaction.abort();
  }

  @Override
  public Error abortOver(int orec) {
    boolean isCause = Transaction.OBSERVABLE && transaction.abortCause == null;
    Error signal = transaction.abort();
    if (isCause) {
      transaction.blamed = orec + 1;
    }
    return signal;
  }

  @Override
  public Error abortInHardware() {
    return transaction.abort(Event.HARDWARE_ABORT);
  }

  @Override
  public void countHardwareCommit() {
    transaction.stats.count(Event.HARDWARE_COMMIT);
  }

  @Override
  public boolean isShutOut() {
    return IrrevocabilityToken.isAnotherThread();
  }

  @Override
  public void abortIfShutOut() {
    if (isShutOut()) {
      throw transaction.abort(Event.SHUT_OUT);
    }
  }

  @Override
  public void attendToAttachments() {
    transaction.slowPath = true;
    transaction.mayWake = true;
    StackRoom.require(); // for waking, which comes when the commit can no longer fail
    for (LogEntry write = transaction.writes.first(); write.isUsed(); write = write.next) {
      transaction.guard.deferAt(write.partition(), transaction);
    }
  }

  @Override
  public boolean areKeysFree() {
    return transaction.intents == null || WriteIntent.areClear(transaction);
  }

  @Override
  public void awaitKeys() {
    WriteIntent.clearAll(transaction);
  }

  @Override
  public long saveForSnapshots() {
    return Snapshot.saveOldValues(transaction.writes.first());
  }

  @Override
  public void deferToPriority() {
    transaction.guard.deferAt(StarvationGuard.ALL_MEMORY, transaction);
  }

  @Override
  public boolean hasPriority() {
    return transaction.guard.hasPriorityOverAll();
  }

  @Override
  public boolean isFunction(Class<?> site) {
    return site == FunctionCall.class;
  }

  @Override
  public boolean isBestEffort() {
    return transaction.speculation != null;
  }

  @Override
  public boolean isScout() {
    return transaction.isScout();
  }

  @Override
  public void recordDelay(int cost) {
    if (isBestEffort()) {
      transaction.checkpoint(cost); // such an attempt gives up; it never holds others off
    } else {
      transaction.guard.recordDelay(cost);
    }
  }

  @Override
  public void recordConflictAt(Partition partition) {
    if (!isBestEffort()) {
      transaction.guard.recordConflictAt(partition);
    }
  }
}
