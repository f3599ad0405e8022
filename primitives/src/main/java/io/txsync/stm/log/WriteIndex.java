package io.txsync.stm.log;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.RawMemory;
import java.util.Arrays;

/**
 * A hash index over a large write log, which catches up with the log at each look-up.
 *
 * <p>It probes linearly, so a look-up takes one cache miss however large the log is. Entries go in
 * oldest first and come out newest first, so a removal only has to empty its slot.
 */
final class WriteIndex {
  /** 3 KB, and enough for a step of a hash table's growth, which would otherwise regrow it. */
  private static final int MAX_KEPT_CAPACITY = 256;

  private final ValueLog log;

  /**
   * Zero if empty. Otherwise the bits that a slot's index takes up hold one more than an entry's
   * position, and the bits above them those of its hash that did not choose the slot.
   */
  private int[] slots = {};

  /** Per entry, so that growth does not have to visit the entry and its cell. */
  private int[] hashes = {};

  /** The entries below this position have slots. */
  private int indexed;

  WriteIndex(ValueLog log) {
    this.log = log;
  }

  /** The word's position in the log, or -1. */
  int positionOf(Location location, int index) {
    indexNewEntries();
    int hash = RawMemory.hashOf(location, index);
    int mask = slots.length - 1;
    int tag = tag(hash, slots);
    for (int slot = home(hash, slots); slots[slot] != 0; slot = (slot + 1) & mask) {
      if ((slots[slot] & ~mask) == tag) {
        int position = (slots[slot] & mask) - 1;
        LogEntry entry = log.get(position);
        if (entry.location == location && entry.index == index) {
          return position;
        }
      }
    }
    return -1;
  }

  /** Forgets all entries, unless the index has grown too large to keep. */
  boolean tryClear() {
    if (hashes.length > MAX_KEPT_CAPACITY) {
      return false;
    }
    truncate(0);
    return true;
  }

  /** Forgets the entries from {@code size} on. */
  void truncate(int size) {
    int mask = slots.length - 1;
    for (; indexed > size; indexed--) {
      int slot = home(hashes[indexed - 1], slots);
      while ((slots[slot] & mask) != indexed) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = 0;
    }
  }

  private void indexNewEntries() {
    if (log.size() > hashes.length) {
      grow();
    }
    for (; indexed < log.size(); indexed++) {
      LogEntry entry = log.get(indexed);
      hashes[indexed] = RawMemory.hashOf(entry.location, entry.index);
      insert(indexed, slots);
    }
  }

  /** Two slots to an entry at least. If this fails, the old ones are still whole. */
  private void grow() {
    int capacity = Integer.highestOneBit(log.size()) * 2;
    int[] newSlots = new int[2 * capacity];
    for (int position = 0; position < indexed; position++) {
      insert(position, newSlots);
    }
    hashes = Arrays.copyOf(hashes, capacity);
    slots = newSlots;
  }

  private void insert(int position, int[] slots) {
    int slot = home(hashes[position], slots);
    while (slots[slot] != 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    slots[slot] = tag(hashes[position], slots) | (position + 1);
  }

  private static int home(int hash, int[] slots) {
    return hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private static int tag(int hash, int[] slots) {
    return hash << Integer.numberOfTrailingZeros(slots.length);
  }
}
