package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.RIGHT;

import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a view of a tree covers, and its direction. The limits are in the tree's order
 * whatever the direction; a side is {@link TreeNode#LEFT} for low and {@code RIGHT} for high.
 */
final class KeyRange<K> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final KeyRange<?> ALL = new KeyRange<>(null, false, null, false, false);

  /** Null if there is no limit. */
  @SuppressWarnings("serial") // keys must be serializable only if the map is serialized
  private final @Nullable K low;

  @SuppressWarnings("serial")
  private final @Nullable K high;

  private final boolean lowInclusive;
  private final boolean highInclusive;
  private final boolean descending;

  private KeyRange(
      @Nullable K low,
      boolean lowInclusive,
      @Nullable K high,
      boolean highInclusive,
      boolean descending) {
    this.low = low;
    this.lowInclusive = lowInclusive;
    this.high = high;
    this.highInclusive = highInclusive;
    this.descending = descending;
  }

  @SuppressWarnings("unchecked") // it holds no key
  static <K> KeyRange<K> all() {
    return (KeyRange<K>) ALL;
  }

  boolean isUnlimited() {
    return low == null && high == null;
  }

  /** The side toward which the view runs. */
  int forward() {
    return descending ? LEFT : RIGHT;
  }

  int backward() {
    return descending ? RIGHT : LEFT;
  }

  KeyRange<K> reversed() {
    return new KeyRange<>(low, lowInclusive, high, highInclusive, !descending);
  }

  boolean contains(TreeStore<K, ?> tree, Object key) {
    return !isBeyond(tree, key, LEFT) && !isBeyond(tree, key, RIGHT);
  }

  boolean isBeyond(TreeStore<K, ?> tree, Object key, int side) {
    return isBeyond(tree, key, side, isInclusive(side));
  }

  /** Returns {@code node}, or null if it is beyond the high limit. */
  <V> @Nullable TreeNode<K, V> unlessAbove(TreeStore<K, V> tree, @Nullable TreeNode<K, V> node) {
    return node == null || isBeyond(tree, node.key, RIGHT) ? null : node;
  }

  /**
   * Returns this range with a new limit on one side.
   *
   * @throws IllegalArgumentException if that would widen the range, or cross its other limit
   */
  KeyRange<K> narrowed(TreeStore<K, ?> tree, int side, K key, boolean inclusive) {
    int unused = tree.compare(key, key); // fails now for a key that cannot be compared
    if (isBeyond(tree, key, side, isInclusive(side) || !inclusive)) {
      throw new IllegalArgumentException("key out of range: " + key);
    }
    if (isBeyond(tree, key, TreeNode.opposite(side), true)) {
      throw new IllegalArgumentException("the range would end before it starts, at " + key);
    }
    return side == LEFT
        ? new KeyRange<>(key, inclusive, high, highInclusive, descending)
        : new KeyRange<>(low, lowInclusive, key, inclusive, descending);
  }

  /** As {@link TreeStore#find}, among the keys of this range. */
  <V> TreeStore.@Nullable Found<K, V> find(
      TreeStore<K, V> tree, @Nullable K key, boolean inclusive, int side) {
    int start = TreeNode.opposite(side);
    TreeStore.Found<K, V> found =
        key == null || isBeyond(tree, key, start)
            ? tree.find(limit(start), isInclusive(start), side)
            : tree.find(key, inclusive, side);
    return found == null || isBeyond(tree, found.node().key, side) ? null : found;
  }

  private boolean isBeyond(TreeStore<K, ?> tree, Object key, int side, boolean inclusive) {
    K limit = limit(side);
    if (limit == null) {
      return false;
    }
    int order = tree.compare(key, limit);
    return order == 0 ? !inclusive : (order < 0) == (side == LEFT);
  }

  @Nullable K limit(int side) {
    return side == LEFT ? low : high;
  }

  boolean isInclusive(int side) {
    return side == LEFT ? lowInclusive : highInclusive;
  }
}
