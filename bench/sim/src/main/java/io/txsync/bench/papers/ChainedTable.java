package io.txsync.bench.papers;

import io.txsync.stm.TxArray;
import io.txsync.stm.engine.RawMemory;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The papers' hash table: a fixed number of buckets, chaining, and no count. */
final class ChainedTable {
  private final TxArray<@Nullable Item> buckets;

  /** {@code size} is a power of two. */
  ChainedTable(int size, List<Item> items) {
    @Nullable Item[] heads = new Item[size];
    for (Item item : items) {
      item.initLink(Item.NEXT, heads[item.key & (size - 1)]);
      heads[item.key & (size - 1)] = item;
    }
    this.buckets = new TxArray<>(heads);
  }

  @Nullable Item find(int key) {
    Item at = buckets.get(bucketOf(key));
    while (at != null && at.key != key) {
      at = at.link(Item.NEXT);
    }
    return at;
  }

  /** Adds an item that no other thread has seen, and whose key is absent. */
  void add(Item fresh) {
    fresh.initLink(Item.NEXT, buckets.get(bucketOf(fresh.key)));
    buckets.set(bucketOf(fresh.key), fresh);
  }

  @Nullable Item remove(int key) {
    Item previous = null;
    Item at = buckets.get(bucketOf(key));
    while (at != null && at.key != key) {
      previous = at;
      at = at.link(Item.NEXT);
    }
    if (at == null) {
      return null;
    }
    if (previous == null) {
      buckets.set(bucketOf(key), at.link(Item.NEXT));
    } else {
      previous.setLink(Item.NEXT, at.link(Item.NEXT));
    }
    return at;
  }

  /** Checks that each key is in its bucket, and there once, and returns how many there are. */
  int verify() {
    BitSet keys = new BitSet();
    for (int bucket = 0; bucket < buckets.length(); bucket++) {
      Item first = (Item) RawMemory.loadRef(buckets, bucket);
      for (Item at = first; at != null; at = at.peekLink(Item.NEXT)) {
        Workload.require(bucketOf(at.key) == bucket && !keys.get(at.key), "a key is misplaced");
        keys.set(at.key);
      }
    }
    return keys.cardinality();
  }

  private int bucketOf(int key) {
    return key & (buckets.length() - 1);
  }
}
