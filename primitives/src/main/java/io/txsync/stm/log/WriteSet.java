package io.txsync.stm.log;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.engine.WriteLog;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's buffered writes, one entry per word in the order in which each was first written,
 * with rollback to the start of a nested block.
 *
 * <p>Rolling a block back drops the entries it added, and restores the older ones it overwrote from
 * an undo log. Outside nested blocks that log is empty.
 */
public final class WriteSet extends ValueLog implements WriteLog {
  /** Up to here a scan beats hashing, whose first use of each cell is a call into the JVM. */
  private static final int MAX_LINEAR = 16;

  private @Nullable ValueLog undo;
  private @Nullable WriteIndex hashed;

  /** Once there are more than two entries, the {@link RawMemory#filterBit} of each word. */
  private long filter;

  /** Whether there is anything to {@link #clear}. */
  private boolean written;

  /** False only if no entry is a {@link Sum}. */
  private boolean hasSums;

  /** The entries below this position belong to enclosing blocks. */
  private int floor;

  /** Starts empty. */
  public WriteSet() {}

  @Override
  public void copyToMemory() {
    if (hasSums) {
      workOutSums(); // first, since it makes calls that could overflow the stack
    }
    RawMemory.storeAll(first());
  }

  @Override
  public void copyToMemory(int position) {
    LogEntry entry = get(position);
    workOutSum(entry);
    RawMemory.store(entry.location, entry.index, entry.bits, entry.ref);
  }

  /** False only if the word has no entry. */
  public boolean mayHold(Location location, int index) {
    if (filter != 0) {
      return (filter & RawMemory.filterBit(location, index)) != 0;
    }
    LogEntry one = first(); // comparing two costs less than a hash
    return one.isUsed() && (one.location == location || one.next.location == location);
  }

  /** The entry of a word, if it has one. */
  public @Nullable LogEntry find(Location location, int index) {
    int position = positionOf(location, index);
    return position < 0 ? null : get(position);
  }

  @Override
  public void put(Location location, int index, long bits, @Nullable Object ref) {
    int position = positionOf(location, index);
    if (position < 0) {
      addWord(location, index, bits, ref);
    } else {
      overwrite(position, bits, ref);
    }
  }

  /** Adds to the word's buffered value or amount, or buffers a first amount. */
  public void add(Location location, int index, Sum sum, long amount) {
    hasSums = true;
    int position = positionOf(location, index);
    if (position < 0) {
      addWord(location, index, amount, sum);
    } else {
      LogEntry entry = get(position);
      overwrite(position, sum.of(entry.bits, amount), entry.ref);
    }
  }

  /** A mark for {@link #rollBack}. */
  public int undoSize() {
    return undo == null ? 0 : undo.size();
  }

  /** Opens a nested block, and returns what {@link #closeBlock} needs. */
  public int openBlock() {
    int enclosingFloor = floor;
    floor = size();
    return enclosingFloor;
  }

  /** Closes a nested block, and leaves its writes to the enclosing one. */
  public void closeBlock(int enclosingFloor) {
    floor = enclosingFloor;
    if (floor == 0 && undo != null) {
      undo.truncate(0); // any block that is still open rolls back to an empty set
    }
  }

  /** Takes back the writes made since the two logs had these sizes. */
  public void rollBack(int size, int undoSize) {
    if (undo != null) {
      for (int i = undo.size() - 1; i >= undoSize; i--) {
        LogEntry saved = undo.get(i); // its index is a position in this log
        LogEntry entry = get(saved.index);
        entry.bits = saved.bits;
        entry.ref = saved.ref;
      }
      undo.truncate(undoSize);
    }
    if (hashed != null) {
      hashed.truncate(size);
    }
    truncate(size);
  }

  @Override
  public void clear() {
    if (!written) {
      return;
    }
    super.clear();
    if (undo != null) {
      undo.clear();
    }
    if (hashed != null && !hashed.tryClear()) {
      hashed = null;
    }
    hasSums = false;

    floor = 0;
    filter = 0;
    written = false; // last, so that another call finishes one that overflowed the stack
  }

  private void addWord(Location location, int index, long bits, @Nullable Object ref) {
    written = true;
    if (filter != 0 || size() == 2) {
      addToFilter(location, index);
    }

    append(location, index, bits, ref);
  }

  private void addToFilter(Location location, int index) {
    long bits = filter | RawMemory.filterBit(location, index);
    for (LogEntry entry = first(); filter == 0 && entry.isUsed(); entry = entry.next) {
      bits |= RawMemory.filterBit(entry.location, entry.index);
    }
    filter = bits;
  }

  private void overwrite(int position, long bits, @Nullable Object ref) {
    LogEntry entry = get(position);
    if (position < floor) {
      if (undo == null) {
        undo = new ValueLog();
      }
      undo.append(entry.location, position, entry.bits, entry.ref);
    }
    entry.bits = bits;
    entry.ref = ref;
  }

  private int positionOf(Location location, int index) {
    return mayHold(location, index) ? search(location, index) : -1;
  }

  private int search(Location location, int index) {
    if (size() > MAX_LINEAR) {
      if (hashed == null) {
        hashed = new WriteIndex(this);
      }
      return hashed.positionOf(location, index);
    }
    for (int position = size() - 1; position >= 0; position--) {
      LogEntry entry = get(position);
      if (entry.location == location && entry.index == index) {
        return position;
      }
    }
    return -1;
  }

  private void workOutSums() {
    for (LogEntry entry = first(); entry.isUsed(); entry = entry.next) {
      workOutSum(entry);
    }
  }

  private static void workOutSum(LogEntry entry) {
    if (entry.ref instanceof Sum sum) {
      entry.bits = sum.of(RawMemory.loadBits(entry.location, entry.index), entry.bits);
      entry.ref = null;
    }
  }
}
