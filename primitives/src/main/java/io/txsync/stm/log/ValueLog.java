package io.txsync.stm.log;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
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

  /** One word and its value. An unused entry has a null location and a null reference. */
  @SuppressWarnings("NullAway") // the null location ends a loop, and is seen nowhere else
  public static final class Entry {
    Location location;
    int index;
    long bits;
    @Nullable Object ref;

    /** There is always an unused entry after the last one in use. */
    Entry next;

    Entry() {}

    /** The word's location. */
    public Location location() {
      return location;
    }

    /** The word's index. */
    public int index() {
      return index;
    }

    /** The numeric half of the value. */
    public long bits() {
      return bits;
    }

    /** The reference half of the value. */
    public @Nullable Object ref() {
      return ref;
    }

    /** Whether {@code other} says the same of the same word. */
    public boolean isSameAs(Entry other) {
      return location == other.location
          && index == other.index
          && bits == other.bits
          && ref == other.ref;
    }

    boolean isUsed() {
      return location != null;
    }

    /** Whether a racy read bears out what a transaction learned of this word. */
    public boolean matchesMemory() {
      if (ref == Bound.BELOW || ref == Bound.NOT_BELOW) {
        return (RawMemory.loadBits(location, index) < bits) == (ref == Bound.BELOW);
      }
      return RawMemory.holds(location, index, bits, ref);
    }

    private void clear() {
      location = null;
      if (ref != null) {
        ref = null;
      }
    }
  }

  /** Kept, so that dropping a large log needs no memory: it may be why there is none. */
  private final Entry[] initialEntries = withCapacity(new Entry[0], INITIAL_CAPACITY);

  private Entry[] entries = initialEntries;
  private List<Entry[]> furtherChunks = List.of();
  private int capacity = INITIAL_CAPACITY;
  private int size;

  /** Starts empty. */
  public ValueLog() {}

  @Override
  public final int size() {
    return size;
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
    Entry entry = get(position);
    return Partitions.of(entry.location, entry.index);
  }

  /** Whether the partition of any word has an attachment. */
  public final boolean touchesAttachments() {
    for (Entry entry = entries[0]; entry.isUsed(); entry = entry.next) {
      if (Partitions.hasAttachments(Partitions.of(entry.location, entry.index))) {
        return true;
      }
    }
    return false;
  }

  @Override
  public final boolean matchesMemoryIn(Partition partition) {
    for (Entry entry = entries[0]; entry.isUsed(); entry = entry.next) {
      if (Partitions.of(entry.location, entry.index) == partition && !entry.matchesMemory()) {
        return false;
      }
    }
    return true;
  }

  @Override
  public final boolean matchesMemory() {
    for (Entry entry = entries[0]; entry.isUsed(); entry = entry.next) {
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
  public final Entry get(int position) {
    return position < entries.length
        ? entries[position]
        : furtherChunks.get(position / CHUNK - 1)[position % CHUNK];
  }

  /** Appends a word and its value. */
  public final void append(Location location, int index, long bits, @Nullable Object ref) {
    Entry entry = size < entries.length - 1 ? entries[size] : nextEntrySlowly();
    size++;
    entry.location = location;
    entry.index = index;
    entry.bits = bits;
    if (ref != null) {
      entry.ref = ref;
    }
  }

  /** Drops the entries from {@code newSize} on, and their references to the user's objects. */
  final void truncate(int newSize) {
    for (Entry entry = get(newSize); entry.isUsed(); entry = entry.next) {
      entry.clear();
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
      Entry last = entries[INITIAL_CAPACITY - 1];
      last.location = null;
      last.ref = null;
      last.next = null;
    }
    truncate(0);
  }

  private Entry nextEntrySlowly() {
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
    Entry last = get(capacity - 1);
    Entry[] chunk = withCapacity(new Entry[0], CHUNK);
    if (capacity == CHUNK) {
      furtherChunks = new ArrayList<>();
    }
    furtherChunks.add(chunk);
    last.next = chunk[0];
    capacity = newCapacity;
  }

  private static Entry[] withCapacity(Entry[] entries, int capacity) {
    Entry[] grown = Arrays.copyOf(entries, capacity);
    for (int i = entries.length; i < capacity; i++) {
      grown[i] = new Entry();
      if (i > 0) {
        grown[i - 1].next = grown[i];
      }
    }
    return grown;
  }
}
