package io.txsync.collections;

import org.jspecify.annotations.Nullable;

/** Fills a {@link Table} that no other thread can reach yet, with no transaction. */
final class TableBuilder<K, V> {
  private final @Nullable Object[] slots;
  private final Table<K, V> table;

  TableBuilder(int length) {
    this.slots = new Object[length];
    this.table = new Table<>(slots);
  }

  void put(K key, V value) {
    int hash = HashStore.hash(key);
    Bucket<K, V> bucket = Table.asBucket(slots[indexFor(hash)]);
    Node<K, V> node = bucket == null ? null : bucket.find(hash, key);
    if (node == null) {
      insert(hash, Bucket.addTo(bucket, hash, key, value));
    } else {
      slots[indexFor(hash)] = bucket.change(node, value);
    }
  }

  /** Adds the key of another table's entry, which is not here yet. It shares the node if it can. */
  void add(Node<K, V> node, V value) {
    Bucket<K, V> bucket = Table.asBucket(slots[indexFor(node.hash)]);
    boolean fits = bucket == null && value == node.value;
    insert(node.hash, fits ? node.before(null) : Bucket.addTo(bucket, node.hash, node.key, value));
  }

  Table<K, V> build() {
    return table;
  }

  private void insert(int hash, Bucket<K, V> grown) {
    slots[indexFor(hash)] = grown;
    table.addToInitialCount(hash, 1);
  }

  private int indexFor(int hash) {
    return hash & (slots.length - 1);
  }
}
