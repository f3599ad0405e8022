package io.txsync.stm.runtime;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.log.WriteSet;
import io.txsync.stm.norec.LooseCells;
import io.txsync.stm.norec.PartitionedProtocol;
import org.jspecify.annotations.Nullable;

/** The accesses of an attempt. It hands those in a rare state to {@link SlowPath}. */
final class FastPath {
  private FastPath() {}

  static long readBits(Transaction transaction, Location location, int index) {
    if (transaction.inCells) {
      LooseCells.Entry entry =
          location instanceof Location.OfBits cell ? transaction.cells.tryReadBits(cell) : null;
      if (entry != null) {
        return entry.bits;
      }
      transaction.useLogs();
    }
    if (transaction.slowPath || transaction.writes.mayHold(location, index)) {
      return SlowPath.readBits(transaction, location, index);
    }
    long bits = transaction.protocol.loadBits(location, index);
    transaction.reads.append(location, index, bits, null);
    return bits;
  }

  static @Nullable Object readRef(Transaction transaction, Location location, int index) {
    if (transaction.inCells) {
      LooseCells.Entry entry =
          location instanceof Location.OfRef cell ? transaction.cells.tryReadRef(cell) : null;
      if (entry != null) {
        return entry.ref;
      }
      transaction.useLogs();
    }
    if (transaction.slowPath || transaction.writes.mayHold(location, index)) {
      return SlowPath.readRef(transaction, location, index);
    }
    Object ref = transaction.protocol.loadRef(location, index);
    transaction.reads.append(location, index, 0, ref);
    return ref;
  }

  /** As {@link Accesses#tryReadVia}. It never aborts. */
  static @Nullable Object tryReadVia(
      Transaction transaction, Location.OfRef root, Location.OfRefs array, int index) {
    transaction.useLogs();
    WriteSet writes = transaction.writes;
    return !transaction.slowPath
            && transaction.protocol instanceof PartitionedProtocol own
            && (writes.size() == 0 || !(writes.mayHold(root, 0) || writes.mayHold(array, index)))
        ? own.tryReadVia(root, array, index)
        : array;
  }

  static void write(
      Transaction transaction, Location location, int index, long bits, @Nullable Object ref) {
    if (transaction.inCells && transaction.cells.tryWrite(location, bits, ref)) {
      return;
    }
    beforeWrite(transaction, location, index);
    FunctionCall<?> function = transaction.function;
    if (function != null && function.foreignWrites != null) {
      function.foreignWrites.beforeWrite(transaction, location, index);
    }
    transaction.writes.put(location, index, bits, ref);
  }

  static void add(Transaction transaction, Location location, int index, Sum sum, long amount) {
    beforeWrite(transaction, location, index);
    transaction.writes.add(location, index, sum, amount);
  }

  private static void beforeWrite(Transaction transaction, Location location, int index) {
    transaction.useLogs();
    if (transaction.slowPath) {
      SlowPath.beforeWrite(transaction, location, index);
    }
    transaction.protocol.beforeWrite(location, index);
  }
}
