package io.txsync.bench.workloads;

import java.util.Arrays;

/** A B+ tree of records by {@code long} key, built once. Only the records change. */
final class BPlusTree {
  /** Half a kilobyte of keys, so that a search of a page takes several misses. */
  private static final int FAN_OUT = 64;

  /** What a leaf holds. */
  static final class Row {
    long value;
  }

  /** Its keys are the least under each child. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Page(long[] keys, Object[] children) {}

  private final Page root;

  /** Has the keys from 0 up to {@code records}, which must be above 1. */
  BPlusTree(int records) {
    long[] keys = new long[records];
    Object[] level = new Object[records];
    Arrays.setAll(keys, key -> key);
    Arrays.setAll(level, key -> new Row());
    while (level.length > 1) {
      int pages = (level.length + FAN_OUT - 1) / FAN_OUT;
      long[] leastKeys = new long[pages];
      Object[] parents = new Object[pages];
      for (int page = 0; page < pages; page++) {
        int from = page * FAN_OUT;
        int to = Math.min(from + FAN_OUT, level.length);
        leastKeys[page] = keys[from];
        parents[page] =
            new Page(Arrays.copyOfRange(keys, from, to), Arrays.copyOfRange(level, from, to));
      }
      keys = leastKeys;
      level = parents;
    }
    root = (Page) level[0];
  }

  Row find(long key) {
    Object node = root;
    while (node instanceof Page page) {
      int found = Arrays.binarySearch(page.keys, key);
      node = page.children[found >= 0 ? found : -found - 2];
    }
    return (Row) node;
  }
}
