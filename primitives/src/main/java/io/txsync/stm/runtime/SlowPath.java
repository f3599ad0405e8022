package io.txsync.stm.runtime;

import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Sum;
import org.jspecify.annotations.Nullable;

/** The accesses of an attempt that is in one of its rare states, or may have written the word. */
final class SlowPath {
  private SlowPath() {}

  /** Logs the answer and not the value, so that a change which leaves it true is no conflict. */
  static boolean isBelow(Transaction transaction, Location location, int index, long limit) {
    LogEntry written = beforeRead(transaction, location, index);
    if (transaction.snapshot != null) {
      return transaction.snapshot.readBits(location, index) < limit;
    }
    if (written != null && written.ref == null) {
      return written.bits < limit;
    }
    long limitInMemory = written == null ? limit : limit - written.bits;
    boolean below = loadBits(transaction, location, index) < limitInMemory;
    log(transaction, location, index, limitInMemory, below ? Bound.BELOW : Bound.NOT_BELOW);
    return below;
  }

  private static void beforeAccess(
      Transaction transaction, Location location, int index, boolean isWrite) {
    transaction.finishRollback();
    if (transaction.function != null
        && ForeignCode.isAccessor(
            transaction, isWrite || transaction.writes.find(location, index) != null)) {
      throw AbortSignal.FOREIGN;
    }
    if (transaction.function != null && transaction.function.foreignWrites != null) {
      transaction.function.foreignWrites.beforeAccess(transaction);
    }
    transaction.checkpoint(1);
    ConflictTrace open = Transaction.OBSERVABLE ? transaction.trace : null;
    if (open != null && open.concerns(location, index)) {
      transaction.trace = null;
      open.closeAt(location, index);
    }
    if (transaction.speculation != null) {
      transaction.speculation.beforeAccess(location, index, isWrite);
    }
  }

  static void beforeWrite(Transaction transaction, Location location, int index) {
    beforeAccess(transaction, location, index, true);
    if (transaction.readOnly) {
      throw new IllegalStateException("a cell or a collection was written in a snapshot");
    }
  }

  static @Nullable LogEntry beforeRead(Transaction transaction, Location location, int index) {
    transaction.useLogs();
    if (transaction.slowPath) {
      beforeAccess(transaction, location, index, false);
      AccessListener.reportRead(location, index);
      transaction.guard.beforeRead(location, index);
    }
    return transaction.writes.find(location, index);
  }

  static long readBits(Transaction transaction, Location location, int index) {
    LogEntry written = beforeRead(transaction, location, index);
    if (transaction.snapshot != null) {
      return transaction.snapshot.readBits(location, index);
    }
    if (written != null && written.ref == null) {
      return written.bits;
    }
    long bits = loadBits(transaction, location, index);
    log(transaction, location, index, bits, null);
    return written != null && written.ref instanceof Sum sum ? sum.of(bits, written.bits) : bits;
  }

  static @Nullable Object readRef(Transaction transaction, Location location, int index) {
    LogEntry written = beforeRead(transaction, location, index);
    if (transaction.snapshot != null) {
      return transaction.snapshot.readRef(location, index);
    }
    if (written != null) {
      return written.ref;
    }
    Object ref;
    do {
      ref = transaction.protocol.loadRef(location, index);
    } while (rejectsLoad(transaction));
    log(transaction, location, index, 0, ref);
    return ref;
  }

  private static long loadBits(Transaction transaction, Location location, int index) {
    long bits;
    do {
      bits = transaction.protocol.loadBits(location, index);
    } while (rejectsLoad(transaction));
    return bits;
  }

  private static void log(
      Transaction transaction, Location location, int index, long bits, @Nullable Object ref) {
    transaction.reads.append(location, index, bits, ref);
    afterLoad(transaction);
  }

  /** A value may come of a commit that has taken a function's key over, and changed that too. */
  static void afterLoad(Transaction transaction) {
    if (transaction.function != null) {
      transaction.function.checkKey(transaction);
    }
  }

  /** During a rejected load, the protocol may have moved to a moment inside a lock's section. */
  private static boolean rejectsLoad(Transaction transaction) {
    if (transaction.speculation == null || transaction.speculation.acceptsLoad()) {
      return false;
    }
    if (transaction.partitioned) {
      transaction.protocol.validate();
    }
    return true;
  }
}
