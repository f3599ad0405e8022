package io.txsync.stm.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A list of words and their values, whose entries are reused from one transaction to the next. */
public final class ValueLog {
  /** Enough for a few map operations, and small enough to give to each of a million threads. */
  private static final int INITIAL_CAPACITY = 8;

  /** About 150 KB. A log that grew past this is given up, not kept for the next transaction. */
  private static final int MAX_RETAINED_CAPACITY = 4096;

  /** One word and its value. */
  static final class Entry {
    /** Null only while the entry is unused. */
    @SuppressWarnings("NullAway.Init")
    Location location;

    int index;
    long bits;
    @Nullable Object ref;

    /** Whether a racy read bears out what a transaction learned of this word. */
    boolean matchesMemory() {
      if (ref == Bound.BELOW || ref == Bound.NOT_BELOW) {
        return (location.loadBits(index) < bits) == (ref == Bound.BELOW);
      }
      return location.holds(index, bits, ref);
    }

    @SuppressWarnings("NullAway") // an unused entry is never read
    private void clear() {
      location = null;
      ref = null;
    }
  }

  private Entry[] entries = withCapacity(new Entry[0], INITIAL_CAPACITY);
  private int size;

  /** False only if no entry is a {@link Sum}. */
  boolean hasSums;

  ValueLog() {}

  /** The number of entries. */
  public int size() {
    return size;
  }

  /** The location of the word at {@code position}. */
  public Location locationAt(int position) {
    return entries[position].location;
  }

  /** The index, in its location, of the word at {@code position}. */
  public int indexAt(int position) {
    return entries[position].index;
  }

  Entry get(int position) {
    return entries[position];
  }

  /** Appends a word and its value. */
  void add(Location location, int index, long bits, @Nullable Object ref) {
    if (size == entries.length) {
      entries = withCapacity(entries, Math.multiplyExact(size, 2));
    }
    Entry entry = entries[size];
    entry.location = location;
    entry.index = index;
    entry.bits = bits;
    entry.ref = ref;
    size++;
  }

  /** Drops the entries from {@code newSize} on, and their references to the user's objects. */
  void truncate(int newSize) {
    for (int i = newSize; i < size; i++) {
      entries[i].clear();
    }
    size = newSize;
  }

  /** Drops every entry. */
  void clear() {
    hasSums = false;
    if (entries.length > MAX_RETAINED_CAPACITY) {
      entries = withCapacity(new Entry[0], INITIAL_CAPACITY);
      size = 0;
    } else {
      truncate(0);
    }
  }

  /** Whether a racy read of each word finds its logged value. */
  public boolean matchesMemory() {
    for (int i = 0; i < size; i++) {
      if (!entries[i].matchesMemory()) {
        return false;
      }
    }
    return true;
  }

  /** As {@link #matchesMemory}, for the word at {@code position}. */
  public boolean matchesMemoryAt(int position) {
    return entries[position].matchesMemory();
  }

  /** Stores every logged value. The caller keeps other writers away from these words. */
  public void copyToMemory() {
    if (hasSums) {
      workOutSums(); // first, since it makes calls that could overflow the stack
    }
    for (int i = 0; i < size; i++) {
      Entry entry = entries[i];
      entry.location.store(entry.index, entry.bits, entry.ref);
    }
  }

  private void workOutSums() {
    for (int i = 0; i < size; i++) {
      Entry entry = entries[i];
      if (entry.ref instanceof Sum sum) {
        entry.bits = sum.of(entry.location.loadBits(entry.index), entry.bits);
        entry.ref = null;
      }
    }
  }

  private static Entry[] withCapacity(Entry[] entries, int capacity) {
    Entry[] grown = Arrays.copyOf(entries, capacity);
    for (int i = entries.length; i < capacity; i++) {
      grown[i] = new Entry();
    }
    return grown;
  }
}
