package io.txsync.stm.log;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.WordLog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A list of words and their values, whose entries are reused from one transaction to the next.
 *
 * <p>The entries are linked as well as indexed, and the hot loops follow the links. The JIT unrolls
 * a counted loop three ways, and for two or three entries that costs more than the loop.
 */
public sealed class ValueLog implements WordLog permits WriteSet {
  /** Enough for a few map operations, and small enough to give to each of a million threads. */
  private static final int INITIAL_CAPACITY = 8;

  /**
   * The log doubles up to this many entries, about 180 KB. Then it adds chunks of this size, and is
   * not kept for the next transaction. One large array would be allocated among G1's old objects,
   * and keep every entry alive long after the transaction.
   */
  private static final int CHUNK = 4096;

  /** Kept, so that dropping a large log needs no memory: it may be why there is none. */
  private final LogEntry[] initialEntries = withCapacity(new LogEntry[0], INITIAL_CAPACITY);

  private final LogEntry first = initialEntries[0];
  private LogEntry[] entries = initialEntries;
  private List<LogEntry[]> furtherChunks = List.of();
  private int capacity = INITIAL_CAPACITY;
  private int size;

  /** Starts empty. */
  public ValueLog() {}

  @Override
  public final int size() {
    return size;
  }

  @Override
  public final LogEntry first() {
    return first;
  }

  @Override
  public final Location locationAt(int position) {
    return get(position).location;
  }

  @Override
  public final int indexAt(int position) {
    return get(position).index;
  }

  @Override
  public final Partition partitionAt(int position) {
    return get(position).partition();
  }

  /** Whether any word is in {@code partition}. */
  public final boolean touches(Partition partition) {
    for (LogEntry entry = first; entry.isUsed(); entry = entry.next) {
      if (entry.partition() == partition) {
        return true;
      }
    }
    return false;
  }

  /** Whether the partition of any word has an attachment. */
  public final boolean touchesAttachments() {
    for (LogEntry entry = first; entry.isUsed(); entry = entry.next) {
      if (Partitions.hasAttachments(entry.partition())) {
        return true;
      }
    }
    return false;
  }

  @Override
  public final boolean matchesMemoryIn(Partition partition) {
    for (LogEntry entry = first; entry.isUsed(); entry = entry.next) {
      if (entry.partition() == partition && !entry.matchesMemory()) {
        return false;
      }
    }
    return true;
  }

  @Override
  public final boolean matchesMemory() {
    for (LogEntry entry = first; entry.isUsed(); entry = entry.next) {
      if (!entry.matchesMemory()) {
        return false;
      }
    }
    return true;
  }

  @Override
  public final boolean matchesMemoryAt(int position) {
    return get(position).matchesMemory();
  }

  /** The entry at {@code position}, which is reused once the log is cleared. */
  public final LogEntry get(int position) {
    return position < entries.length
        ? entries[position]
        : furtherChunks.get(position / CHUNK - 1)[position % CHUNK];
  }

  @Override
  public final void append(Location location, int index, long bits, @Nullable Object ref) {
    LogEntry entry = size < entries.length - 1 ? entries[size] : nextEntrySlowly();
    size++;
    entry.location = location;
    entry.index = index;
    entry.bits = bits;
    if (ref != null) {
      entry.ref = ref;
    }
  }

  /** Drops the entries from {@code newSize} on, and their references to the user's objects. */
  @SuppressWarnings("NullAway") // see LogEntry
  final void truncate(int newSize) {
    // With no call in the loop, so that a stack overflow cannot leave it half done.
    for (LogEntry entry = get(newSize); entry.location != null; entry = entry.next) {
      entry.location = null;
      entry.ref = null;
    }
    size = newSize;
  }

  /** Drops every entry. */
  @SuppressWarnings("NullAway") // the last entry has no successor
  public void clear() {
    if (capacity > CHUNK) {
      furtherChunks = List.of();
      entries = initialEntries;
      capacity = INITIAL_CAPACITY;
      LogEntry last = entries[INITIAL_CAPACITY - 1];
      last.clear();
      last.next = null;
    }
    for (LogEntry entry = first; entry.isUsed(); entry = entry.next) {
      entry.clear();
    }
    size = 0;
  }

  private LogEntry nextEntrySlowly() {
    if (size + 1 == capacity) {
      grow();
    }
    return get(size);
  }

  private void grow() {
    if (capacity < CHUNK) {
      entries = withCapacity(entries, 2 * capacity);
      capacity *= 2;
      return;
    }
    int newCapacity = Math.addExact(capacity, CHUNK);
    LogEntry last = get(capacity - 1);
    LogEntry[] chunk = withCapacity(new LogEntry[0], CHUNK);
    if (capacity == CHUNK) {
      furtherChunks = new ArrayList<>();
    }
    furtherChunks.add(chunk);
    last.next = chunk[0];
    capacity = newCapacity;
  }

  private static LogEntry[] withCapacity(LogEntry[] entries, int capacity) {
    LogEntry[] grown = Arrays.copyOf(entries, capacity);
    for (int i = entries.length; i < capacity; i++) {
      grown[i] = new LogEntry();
      if (i > 0) {
        grown[i - 1].next = grown[i];
      }
    }
    return grown;
  }
}
