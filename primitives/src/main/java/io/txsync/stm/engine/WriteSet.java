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
    } else {
      overwrite(position, bits, ref);
    }
  }

  /** Adds to the word's buffered value or amount, or buffers a first amount. */
  void add(Location location, int index, Sum sum, long amount) {
    log.hasSums = true;
    int position = positionOf(location, index);
    if (position < 0) {
      log.add(location, index, amount, sum);
    } else {
      Entry entry = log.get(position);
      overwrite(position, sum.of(entry.bits, amount), entry.ref);
    }
  }

  int undoSize() {
    return undo == null ? 0 : undo.size();
  }

  /** Opens a nested block, and returns what {@link #closeBlock} needs. */
  int openBlock() {
    int enclosingFloor = floor;
    floor = log.size();
    return enclosingFloor;
  }

  /** Closes a nested block, and leaves its writes to the enclosing one. */
  void closeBlock(int enclosingFloor) {
    floor = enclosingFloor;
    if (floor == 0 && undo != null) {
      undo.truncate(0); // any block that is still open rolls back to an empty set
    }
  }

  /** Takes back the writes made since the two logs had these sizes. */
  void rollBack(int size, int undoSize) {
    if (undo != null) {
      for (int i = undo.size() - 1; i >= undoSize; i--) {
        Entry saved = undo.get(i); // its index is a position in the log
        Entry entry = log.get(saved.index);
        entry.bits = saved.bits;
        entry.ref = saved.ref;
      }
      undo.truncate(undoSize);
    }
    if (hashed != null) {
      hashed.truncate(size);
    }
    log.truncate(size);
  }

  void clear() {
    log.clear();
    if (undo != null) {
      undo.clear();
    }
    hashed = null;
    floor = 0;
  }

  private void overwrite(int position, long bits, @Nullable Object ref) {
    Entry entry = log.get(position);
    if (position < floor) {
      if (undo == null) {
        undo = new ValueLog();
      }
      undo.add(entry.location, position, entry.bits, entry.ref);
    }
    entry.bits = bits;
    entry.ref = ref;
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
