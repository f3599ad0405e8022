package io.txsync.stm.log;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.RawMemory;
import java.util.Arrays;

/**
 * A hash index over a large write log, which catches up with the log at each look-up. Chains run
 * from newer entries to older ones, so dropping the newest entries only ever unlinks chain heads.
 */
final class WriteIndex {
  /** 4 KB, and enough for a step of a hash table's growth, which would otherwise regrow it. */
  private static final int MAX_KEPT_CAPACITY = 256;

  private final ValueLog log;

  /** Per bucket, and per entry: one more than the position that comes next in the chain, or 0. */
  private int[] heads = {};

  private int[] links = {};

  /** Per entry, so that neither a collision nor growth has to visit the entry and its cell. */
  private int[] hashes = {};

  /** The entries below this position are in the chains. */
  private int indexed;

  WriteIndex(ValueLog log) {
    this.log = log;
  }

  /** The word's position in the log, or -1. */
  int positionOf(Location location, int index) {
    indexNewEntries();
    int hash = RawMemory.hashOf(location, index);
    for (int link = heads[bucket(hash, heads)]; link != 0; link = links[link - 1]) {
      if (hashes[link - 1] == hash) {
        LogEntry entry = log.get(link - 1);
        if (entry.location == location && entry.index == index) {
          return link - 1;
        }
      }
    }
    return -1;
  }

  /** Forgets all entries, unless the index has grown too large to keep. */
  boolean tryClear() {
    if (links.length > MAX_KEPT_CAPACITY) {
      return false;
    }
    truncate(0);
    return true;
  }

  /** Forgets the entries from {@code size} on. */
  void truncate(int size) {
    while (indexed > size) {
      heads[bucket(hashes[indexed - 1], heads)] = links[indexed - 1];
      indexed--;
    }
  }

  private void indexNewEntries() {
    if (log.size() > links.length) {
      grow();
    }
    while (indexed < log.size()) {
      LogEntry entry = log.get(indexed);
      hashes[indexed] = RawMemory.hashOf(entry.location, entry.index);
      link(indexed, heads, links);
      indexed++;
    }
  }

  /** Two buckets to an entry at least. If this fails, the old chains are still whole. */
  private void grow() {
    int capacity = Integer.highestOneBit(log.size()) * 2;
    int[] newHeads = new int[2 * capacity];
    int[] newLinks = new int[capacity];
    hashes = Arrays.copyOf(hashes, capacity);
    for (int position = 0; position < indexed; position++) {
      link(position, newHeads, newLinks);
    }
    heads = newHeads;
    links = newLinks;
  }

  private void link(int position, int[] heads, int[] links) {
    int bucket = bucket(hashes[position], heads);
    links[position] = heads[bucket];
    heads[bucket] = position + 1;
  }

  private static int bucket(int hash, int[] heads) {
    return hash >>> Integer.numberOfLeadingZeros(heads.length - 1);
  }
}
