package io.txsync.stm.engine;

import io.txsync.stm.engine.ValueLog.Entry;

/**
 * A hash index over a large write log, which catches up with the log at each look-up. Chains run
 * from newer entries to older ones, so dropping the newest entries only ever unlinks chain heads.
 */
final class WriteIndex {
  private final ValueLog log;

  /** Per bucket, and per entry: one more than the position that comes next in the chain, or 0. */
  private int[] heads = {};

  private int[] links = {};

  /** The entries below this position are in the chains. */
  private int indexed;

  WriteIndex(ValueLog log) {
    this.log = log;
  }

  /** The word's position in the log, or -1. */
  int positionOf(Location location, int index) {
    catchUp();
    for (int link = heads[bucket(location, index)]; link != 0; link = links[link - 1]) {
      Entry entry = log.get(link - 1);
      if (entry.location == location && entry.index == index) {
        return link - 1;
      }
    }
    return -1;
  }

  /** Forgets the entries from {@code size} on, which must still be in the log. */
  void truncate(int size) {
    while (indexed > size) {
      Entry entry = log.get(indexed - 1);
      heads[bucket(entry.location, entry.index)] = links[indexed - 1];
      indexed--;
    }
  }

  private void catchUp() {
    if (log.size() > links.length) {
      int capacity = Integer.highestOneBit(log.size()) * 4;
      int[] newHeads = new int[capacity];
      links = new int[capacity]; // if this fails, the old chains are still whole
      heads = newHeads;
      indexed = 0;
    }
    while (indexed < log.size()) {
      Entry entry = log.get(indexed);
      int bucket = bucket(entry.location, entry.index);
      links[indexed] = heads[bucket];
      indexed++;
      heads[bucket] = indexed;
    }
  }

  private int bucket(Location location, int index) {
    return location.hashOfWord(index) >>> Integer.numberOfLeadingZeros(heads.length - 1);
  }
}
