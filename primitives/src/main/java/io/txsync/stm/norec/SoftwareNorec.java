package io.txsync.stm.norec;

import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WriteLog;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** NOrec with no hardware beside it: the version of memory is the {@link SequenceLock} alone. */
final class SoftwareNorec extends NorecProtocol {
  private final BooleanSupplier writeBack;

  SoftwareNorec(TransactionContext transaction) {
    super(transaction);
    WriteLog writes = transaction.writeLog();
    this.writeBack =
        () -> {
          writes.copyToMemory();
          return true;
        };
  }

  @Override
  protected long takeSnapshot() {
    return SequenceLock.snapshot();
  }

  @Override
  protected boolean isUnchanged() {
    return SequenceLock.validate(snapshot);
  }

  @Override
  protected boolean tryWriteBack() {
    return SequenceLock.tryWrite(snapshot, null, writeBack);
  }

  @Override
  protected boolean trySkip() {
    if (!SequenceLock.trySkip(snapshot)) {
      return false;
    }
    snapshot += 2;
    return true;
  }

  @Override
  public void end(@Nullable Event abortCause) {}
}
