package io.txsync.stm.engine;

import io.txsync.stm.engine.ValueLog.Entry;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's buffered writes, one entry per word, with rollback to the start of a nested
 * block.
 *
 * <p>Rolling a block back drops the entries it added, and restores the older ones it overwrote from
 * an undo log. Outside nested blocks that log is empty.
 */
final class WriteSet {
  /** Up to here a scan beats hashing, whose first use of each cell is a call into the JVM. */
  private static final int MAX_LINEAR = 16;

  /** What {@link #rollBack} and {@link #keep} need to close a nested block. */
  record Savepoint(int size, int undoSize, int enclosingFloor) {}

  private final ValueLog log = new ValueLog();
  private @Nullable ValueLog undo;
  private @Nullable WriteIndex hashed;

  /** The entries below this position belong to enclosing blocks. */
  private int floor;

  boolean isEmpty() {
    return log.size() == 0;
  }

  /** The writes, in the order in which each word was first written. */
  ValueLog log() {
    return log;
  }

  @Nullable Entry find(Location location, int index) {
    int position = positionOf(location, index);
    return position < 0 ? null : log.get(position);
  }

  void put(Location location, int index, long bits, @Nullable Object ref) {
    int position = positionOf(location, index);
    if (position < 0) {
      log.add(location, index, bits, ref);
      return;
    }
    Entry entry = log.get(position);
    if (position < floor) {
      if (undo == null) {
        undo = new ValueLog();
      }
      undo.add(location, position, entry.bits, entry.ref);
    }
    entry.bits = bits;
    entry.ref = ref;
  }

  /** Opens a nested block. */
  Savepoint savepoint() {
    Savepoint savepoint = new Savepoint(log.size(), undo == null ? 0 : undo.size(), floor);
    floor = log.size();
    return savepoint;
  }

  /** Closes a nested block, and leaves its writes to the enclosing one. */
  void keep(Savepoint savepoint) {
    floor = savepoint.enclosingFloor();
    if (floor == 0 && undo != null) {
      undo.truncate(0); // any block that is still open rolls back to an empty set
    }
  }

  /** Closes a nested block, and takes its writes back. */
  void rollBack(Savepoint savepoint) {
    if (undo != null) {
      for (int i = undo.size() - 1; i >= savepoint.undoSize(); i--) {
        Entry saved = undo.get(i); // its index is a position in the log
        Entry entry = log.get(saved.index);
        entry.bits = saved.bits;
        entry.ref = saved.ref;
      }
      undo.truncate(savepoint.undoSize());
    }
    if (hashed != null) {
      hashed.truncate(savepoint.size());
    }
    log.truncate(savepoint.size());
    floor = savepoint.enclosingFloor();
  }

  void clear() {
    log.clear();
    if (undo != null) {
      undo.clear();
    }
    hashed = null;
    floor = 0;
  }

  private int positionOf(Location location, int index) {
    if (log.size() > MAX_LINEAR) {
      if (hashed == null) {
        hashed = new WriteIndex(log);
      }
      return hashed.positionOf(location, index);
    }
    for (int position = log.size() - 1; position >= 0; position--) {
      Entry entry = log.get(position);
      if (entry.location == location && entry.index == index) {
        return position;
      }
    }
    return -1;
  }
}
