package io.txsync.collections;

import java.util.ArrayDeque;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks the slots of the table that was the root at the start, following forwards, and so meets
 * each hash once. The caller may have changed or cleared the map since a key's bucket was read, so
 * each key is looked up again when its turn comes, unless that bucket is still in place.
 */
final class HashIterator<K, V, E> extends Lookahead<Node<K, V>, E> {
  private final HashStore<K, V> store;
  private final BiFunction<K, V, E> element;
  private final Table<K, V> table;

  /** The buckets that hold what belongs to the last slot read, and have yet to be walked. */
  private final ArrayDeque<Bucket<K, V>> buckets = new ArrayDeque<>(0);

  private @Nullable Bucket<K, V> bucket;

  /** What is left of {@link #bucket}: the rest of a chain, or the entries of a tree. */
  private @Nullable Node<K, V> chain;

  private final ArrayDeque<Node<K, V>> treeEntries = new ArrayDeque<>(0);
  private int nextSlot;

  HashIterator(HashStore<K, V> store, BiFunction<K, V, E> element) {
    this.store = store;
    this.element = element;
    this.table = store.table();
  }

  @Override
  @Nullable Node<K, V> advance() {
    for (Node<K, V> candidate = nextCandidate(); candidate != null; candidate = nextCandidate()) {
      Bucket<K, V> present = store.bucketFor(candidate.hash);
      if (present == bucket) {
        return candidate;
      }
      Node<K, V> node = present == null ? null : present.find(candidate.hash, candidate.key);
      if (node != null) {
        return node;
      }
    }
    return null;
  }

  @Override
  E elementAt(Node<K, V> node) {
    return element.apply(node.key, node.value);
  }

  @Override
  void removeAt(Node<K, V> node) {
    HashUpdates.setAtomically(store, node.hash, node.key, null, false);
  }

  private @Nullable Node<K, V> nextCandidate() {
    while (chain == null && treeEntries.isEmpty()) {
      bucket = nextBucket();
      if (bucket == null) {
        return null;
      }
      if (bucket instanceof Node<K, V> first) {
        chain = first;
      } else {
        bucket.forEach(node -> treeEntries.add(node.before(null)));
      }
    }
    Node<K, V> candidate = chain != null ? chain : treeEntries.remove();
    chain = candidate.next;
    return candidate;
  }

  private @Nullable Bucket<K, V> nextBucket() {
    while (buckets.isEmpty() && nextSlot < table.length()) {
      Object slot = table.slot(nextSlot);
      if (slot instanceof Table) {
        table.collectBuckets(nextSlot++, buckets);
      } else {
        nextSlot++;
        if (slot != null) {
          return Table.asBucket(slot);
        }
      }
    }
    return buckets.poll();
  }
}
