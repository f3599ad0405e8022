package io.txsync.collections;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An immutable AVL tree of chains, which keeps the balance and leaves the order to {@link
 * TreeBucket}. The heights of a branch's two sides differ by one at most.
 */
final class Branch<K, V> {
  final @Nullable Branch<K, V> left;

  /** Entries that the order cannot tell apart. */
  final Node<K, V> ties;

  final @Nullable Branch<K, V> right;
  private final int height;

  Branch(@Nullable Branch<K, V> left, Node<K, V> ties, @Nullable Branch<K, V> right) {
    this.left = left;
    this.ties = ties;
    this.right = right;
    this.height = 1 + Math.max(height(left), height(right));
  }

  /** Joins two sides whose heights differ by two at most. */
  static <K, V> Branch<K, V> balanced(
      @Nullable Branch<K, V> left, Node<K, V> ties, @Nullable Branch<K, V> right) {
    if (left != null && left.height > height(right) + 1) {
      Branch<K, V> inner = left.right;
      if (inner == null || inner.height <= height(left.left)) {
        return new Branch<>(left.left, left.ties, new Branch<>(inner, ties, right));
      }
      return new Branch<>(
          new Branch<>(left.left, left.ties, inner.left),
          inner.ties,
          new Branch<>(inner.right, ties, right));
    }
    if (right != null && right.height > height(left) + 1) {
      Branch<K, V> inner = right.left;
      if (inner == null || inner.height <= height(right.right)) {
        return new Branch<>(new Branch<>(left, ties, inner), right.ties, right.right);
      }
      return new Branch<>(
          new Branch<>(left, ties, inner.left),
          inner.ties,
          new Branch<>(inner.right, right.ties, right.right));
    }
    return new Branch<>(left, ties, right);
  }

  /** Returns the two sides of this branch as one tree. */
  @Nullable Branch<K, V> withoutTop() {
    return right == null ? left : balanced(left, right.first(), right.withoutFirst());
  }

  boolean visit(Predicate<? super Node<K, V>> visitor) {
    return (left == null || left.visit(visitor))
        && ties.visit(visitor)
        && (right == null || right.visit(visitor));
  }

  private Node<K, V> first() {
    return left == null ? ties : left.first();
  }

  private @Nullable Branch<K, V> withoutFirst() {
    return left == null ? right : balanced(left.withoutFirst(), ties, right);
  }

  private static int height(@Nullable Branch<?, ?> branch) {
    return branch == null ? 0 : branch.height;
  }
}
