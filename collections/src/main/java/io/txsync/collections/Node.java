package io.txsync.collections;

import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One entry and, as a bucket, the chain that starts with it. Nothing here recurses, since keys that
 * collide and have no order can make a chain of any length.
 */
final class Node<K, V> extends Bucket<K, V> {
  /**
   * Well-spread hashes put this many keys in about one bucket in a million, so only bad ones pay
   * for a tree's larger nodes.
   */
  private static final int TREE_THRESHOLD = 8;

  final int hash;
  final K key;
  final V value;
  final @Nullable Node<K, V> next;

  Node(int hash, K key, V value, @Nullable Node<K, V> next) {
    this.hash = hash;
    this.key = key;
    this.value = value;
    this.next = next;
  }

  @Override
  @Nullable Node<K, V> find(int hash, Object key) {
    for (Node<K, V> node = this; node != null; node = node.next) {
      if (node.hash == hash && (node.key == key || key.equals(node.key))) {
        return node;
      }
    }
    return null;
  }

  @Override
  Bucket<K, V> add(int hash, K key, V value) {
    Node<K, V> chain = new Node<>(hash, key, value, this);
    int alike = 0;
    for (Node<K, V> node = chain; node != null; node = node.next) {
      if (node.key.getClass() == key.getClass()) {
        alike++;
      }
    }
    return alike < TREE_THRESHOLD ? chain : TreeBucket.of(chain);
  }

  /** Shares the nodes after {@code target}, and copies those before it in reverse. */
  @Override
  @Nullable Node<K, V> change(Node<K, V> target, @Nullable V value) {
    Node<K, V> chain =
        value == null ? target.next : new Node<>(target.hash, target.key, value, target.next);
    for (Node<K, V> node = this; node != target; node = Objects.requireNonNull(node.next)) {
      chain = node.before(chain);
    }
    return chain;
  }

  @Override
  @Nullable Node<K, V> select(int mask, int bits) {
    Node<K, V> chain = null;
    for (Node<K, V> node = this; node != null; node = node.next) {
      if ((node.hash & mask) == bits) {
        chain = node.before(chain);
      }
    }
    return chain;
  }

  @Override
  boolean visit(Predicate<? super Node<K, V>> visitor) {
    for (Node<K, V> node = this; node != null; node = node.next) {
      if (!visitor.test(node)) {
        return false;
      }
    }
    return true;
  }

  @Override
  int size() {
    int count = 0;
    for (Node<K, V> node = this; node != null; node = node.next) {
      count++;
    }
    return count;
  }

  /** Returns a chain of this entry and then {@code rest}. */
  Node<K, V> before(@Nullable Node<K, V> rest) {
    return next == rest ? this : new Node<>(hash, key, value, rest);
  }
}
