package io.txsync.collections;

import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The entries that share a slot of a {@link Table}. A bucket is immutable, so one cell read yields
 * all of it, and never empty: null stands for no entries.
 */
abstract sealed class Bucket<K, V> permits Node, TreeBucket {
  /** Returns the entry whose key equals {@code key}, if any. */
  abstract @Nullable Node<K, V> find(int hash, Object key);

  /** Returns this bucket plus an entry for a key that it lacks. */
  abstract Bucket<K, V> add(int hash, K key, V value);

  /** Returns this bucket with a new value for one of its nodes; null removes the node. */
  abstract @Nullable Bucket<K, V> change(Node<K, V> node, @Nullable V value);

  /** Returns the entries for which {@code (hash & mask) == bits}. */
  abstract @Nullable Bucket<K, V> select(int mask, int bits);

  /** Passes on the entries while {@code visitor} returns true; tells whether it always did. */
  abstract boolean visit(Predicate<? super Node<K, V>> visitor);

  final void forEach(Consumer<Node<K, V>> action) {
    visit(
        node -> {
          action.accept(node);
          return true;
        });
  }

  /** Counts the entries. */
  int size() {
    int[] count = {0};
    forEach(node -> count[0]++);
    return count[0];
  }

  /** As {@link #add}, for a bucket that may be empty. */
  static <K, V> Bucket<K, V> addTo(@Nullable Bucket<K, V> bucket, int hash, K key, V value) {
    return bucket == null ? new Node<>(hash, key, value, null) : bucket.add(hash, key, value);
  }

  /** As {@link #change}, but returns this bucket if {@code target} has that very value. */
  final @Nullable Bucket<K, V> withValue(Node<K, V> target, @Nullable V value) {
    return value == target.value ? this : change(target, value);
  }
}
