package io.txsync.stm.runtime;

import io.txsync.internal.Backoff;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Event;
import io.txsync.stm.log.WriteSet;
import java.util.function.BooleanSupplier;

/**
 * Commits an attempt together with a last step of the library's own. If that step or the commit
 * meets a conflict, and all that the body read still holds, only the step is run again.
 */
final class LastStep {
  private final FunctionCall<?> call;
  private final BooleanSupplier step;

  /** The step returns false if the function has to run again. */
  LastStep(FunctionCall<?> call, BooleanSupplier step) {
    this.call = call;
    this.step = step;
  }

  /** Commits, or aborts the whole attempt. */
  void commit(Transaction transaction) {
    if (call.foreignWrites != null
        && call.foreignWrites.hasRestructured
        && !transaction.isIrrevocable()) {
      Replay.run(transaction, call, transaction.reads.size());
    }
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
      Replay.run(transaction, call, bodyReads);
      bodyReads = transaction.reads.size();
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
    transaction.end(); // first, so that the protocol holds nothing while this takes priority
    transaction.guard.attemptLost();
    return true;
  }
}
