package io.txsync.stm.runtime;

import io.txsync.internal.Backoff;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.log.WriteSet;
import java.util.function.BooleanSupplier;

/**
 * Commits an attempt together with a last step of the library's own. If that step or the commit
 * meets a conflict, and all that the body read still holds, only the step is run again.
 */
final class LastStep {
  private LastStep() {}

  /**
   * Commits, or aborts the whole attempt.
   *
   * @param step returns false if the body has to run again
   */
  static void commit(Transaction transaction, BooleanSupplier step) {
    int bodyReads = transaction.reads.size();
    WriteSet writes = transaction.writes;
    int writeMark = writes.size();
    int undoMark = writes.undoSize();
    WriteIntent intents = transaction.intents;
    writes.openBlock();
    for (int round = 0; ; round = Backoff.idle(round)) {
      try {
        if (!step.getAsBoolean()) {
          break;
        }
        Commit.attempt(transaction);
        return;
      } catch (AbortSignal signal) {
        if (!prepareToResume(transaction)) {
          throw signal;
        }
      }
      writes.rollBack(writeMark, undoMark);
      transaction.intents = intents;
      resume(transaction, bodyReads);
    }
    throw transaction.abort();
  }

  private static boolean prepareToResume(Transaction transaction) {
    Event cause = transaction.abortCause;
    ExtendedState extended = transaction.extended();
    if (cause == Event.SHUT_OUT
        && extended.locks.isEmpty()
        && transaction.commitWaitNanos == Transaction.NO_LIMIT) {
      transaction.end();
      transaction.guard.shutOut();
      IrrevocabilityToken.awaitRelease(Wait.uninterruptibly());
      return true;
    }
    if (cause != Event.CONFLICT && cause != Event.HARDWARE_ABORT) {
      return false;
    }
    transaction.end();
    transaction.guard.attemptLost();
    return true;
  }

  /** Starts the protocol afresh, and repeats the body's accesses. Aborts if one goes otherwise. */
  static void resume(Transaction transaction, int bodyReads) {
    ValueLog reads = transaction.reads;
    ValueLog earlier = new ValueLog();
    for (int i = 0; i < bodyReads; i++) {
      LogEntry read = reads.get(i);
      earlier.append(read.location, read.index, read.bits, read.ref);
    }
    reads.clear();
    transaction.abortCause = null;
    Protocol protocol = transaction.protocol;
    protocol.begin(transaction.function != null ? transaction.function.getClass() : LastStep.class);
    for (LogEntry read = earlier.first(); read.isUsed(); read = read.next) {
      // One of the two is the word's value, and the other is zero or null.
      long bits = protocol.loadBits(read.location, read.index);
      Object ref = protocol.loadRef(read.location, read.index);
      if (!read.agreesWith(bits, ref)) {
        throw transaction.abort();
      }
      reads.append(read.location, read.index, read.bits, read.ref);
    }
    for (LogEntry write = transaction.writes.first(); write.isUsed(); write = write.next) {
      protocol.beforeWrite(write.location, write.index);
    }
  }
}
