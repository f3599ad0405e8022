package io.txsync.stm.runtime;

import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Sum;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a map's function from conflicting with {@link ForeignCode} on its own thread, which would
 * happen again in every rerun.
 *
 * <p>When such code replaces the very value that the function has read, the function's log takes the
 * new one, as if the function had written it. Any other thread's change is still a conflict.
 */
final class ForeignWrites {
  /** A function's read, and the entry that overwrites it. */
  record Overwrite(FunctionCall<?> function, LogEntry read, LogEntry write) {}

  private ForeignWrites() {}

  /**
   * Finds the reads that {@code transaction} overwrites. It logs each as its own too, so that it
   * commits only over the value that the function saw.
   */
  static List<Overwrite> beforeCommit(Transaction transaction) {
    List<Overwrite> overwrites = new ArrayList<>(0);
    for (Transaction outer = transaction.parent;
        outer != null && !outer.isOutside && transaction.writes.size() != 0;
        outer = outer.parent) {
      // A buffered write could rest on the old value, and would undo the foreign one.
      if (outer.function != null && outer.writes.size() == 0) {
        find(transaction, outer.function, outer.reads.first(), overwrites);
      }
    }
    return overwrites;
  }

  /** If this is cut short, the function merely conflicts. */
  static void afterCommit(List<Overwrite> overwrites) {
    for (Overwrite overwrite : overwrites) {
      LogEntry read = overwrite.read();
      LogEntry write = overwrite.write();
      if (!(write.ref instanceof Sum)) {
        overwrite.function().wasOverwritten = true;
        read.bits = write.bits;
        read.ref = write.ref;
      }
    }
  }

  private static void find(
      Transaction transaction, FunctionCall<?> function, LogEntry first, List<Overwrite> into) {
    for (LogEntry read = first; read.isUsed(); read = read.next) {
      LogEntry write = transaction.writes.find(read.location, read.index);
      if (write != null && !(read.ref instanceof Bound)) {
        long unused = transaction.protocol.loadBits(read.location, read.index); // now it is watched
        if (read.matchesMemory()) {
          transaction.reads.append(read.location, read.index, read.bits, read.ref);
          into.add(new Overwrite(function, read, write));
        }
      }
    }
  }
}
