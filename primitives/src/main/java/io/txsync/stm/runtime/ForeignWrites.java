package io.txsync.stm.runtime;

import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.log.ValueLog;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a map's function from conflicting with {@link ForeignCode} on its own thread, which would
 * happen again in every rerun.
 *
 * <p>When such code replaces the very value that the function has read, the function's log takes
 * the new one, as if the function had written it. Any other thread's change is still a conflict.
 */
final class ForeignWrites {
  /** A function's read, and the entry that overwrites it. */
  record Overwrite(Transaction owner, LogEntry read, LogEntry write) {}

  /** The words that were overwritten, each with the size of the function's read log at the time. */
  private final ValueLog overwritten = new ValueLog();

  /** Whether its protocol has yet to learn of that write. */
  private boolean pending;

  /**
   * Whether a link or a table was overwritten. The words that a look-up has read may then not lead
   * to its key, so the look-up is repeated before the commit.
   */
  boolean hasRestructured;

  private final FunctionCall<?> call;

  private ForeignWrites(FunctionCall<?> call) {
    this.call = call;
  }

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
        find(transaction, outer, overwrites);
      }
    }
    return overwrites;
  }

  /** If this is cut short, the function merely conflicts. */
  static void afterCommit(List<Overwrite> overwrites) {
    for (Overwrite overwrite : overwrites) {
      LogEntry read = overwrite.read();
      LogEntry write = overwrite.write();
      FunctionCall<?> function = overwrite.owner().function;
      if (function != null && !(write.ref instanceof Sum)) {
        if (function.foreignWrites == null) {
          function.foreignWrites = new ForeignWrites(function);
        }
        function.foreignWrites.take(overwrite.owner(), read, write);
      }
    }
  }

  /** Whether any value has changed, so that a rerun would go otherwise. */
  boolean hasChanges() {
    return overwritten.size() != 0;
  }

  /** A protocol that validates by version has to start afresh from the log. */
  void beforeAccess(Transaction transaction) {
    if (pending && transaction.abortCause == null) {
      pending = false;
      transaction.abortCause = Event.CONFLICT; // in case there is no stack for the call
      Replay.run(transaction, call, transaction.reads.size());
    }
  }

  /** Positions in the log have changed, so only reads from {@code size} on count as later ones. */
  void afterReplay(int size) {
    for (LogEntry word = overwritten.first(); word.isUsed(); word = word.next) {
      word.bits = size;
    }
  }

  /** Aborts a write that could undo a foreign one, which the function has not seen. */
  void beforeWrite(Transaction transaction, Location location, int index) {
    for (LogEntry word = overwritten.first(); word.isUsed(); word = word.next) {
      if (word.location == location
          && word.index == index
          && !has(transaction.reads, (int) word.bits, location, index)) {
        throw transaction.abort();
      }
    }
  }

  private void take(Transaction owner, LogEntry read, LogEntry write) {
    pending = !owner.partitioned;
    if (read.bits != write.bits || read.ref != write.ref) {
      overwritten.append(read.location, read.index, owner.reads.size(), null);
      hasRestructured |= read.ref instanceof Location || write.ref instanceof Location;
      read.bits = write.bits;
      read.ref = write.ref;
    }
  }

  private static boolean has(ValueLog log, int from, Location location, int index) {
    for (LogEntry entry = log.get(from); entry.isUsed(); entry = entry.next) {
      if (entry.location == location && entry.index == index) {
        return true;
      }
    }
    return false;
  }

  private static void find(Transaction transaction, Transaction outer, List<Overwrite> into) {
    for (LogEntry read = outer.reads.first(); read.isUsed(); read = read.next) {
      LogEntry write = transaction.writes.find(read.location, read.index);
      if (write != null && !(read.ref instanceof Bound)) {
        long unused = transaction.protocol.loadBits(read.location, read.index); // now it is watched
        if (read.matchesMemory()) {
          transaction.reads.append(read.location, read.index, read.bits, read.ref);
          into.add(new Overwrite(outer, read, write));
        }
      }
    }
  }
}
