package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;

import io.txsync.collections.TreeStore.Found;
import io.txsync.stm.parts.OptimisticRead;
import org.jspecify.annotations.Nullable;

/**
 * A step of a {@link TreeIterator} that has no valid stamp: the node that it yields, which is null
 * at the end, and the iterator's new fields.
 */
final class TreeStep<K, V> {
  final @Nullable TreeNode<K, V> node;
  final @Nullable V value;
  final @Nullable TreeNode<K, V> cursor;
  final boolean isAhead;
  final Object epoch;
  final long stamp;

  private TreeStep(
      @Nullable TreeNode<K, V> node,
      @Nullable V value,
      @Nullable TreeNode<K, V> cursor,
      boolean isAhead,
      Object epoch,
      long stamp) {
    this.node = node;
    this.value = value;
    this.cursor = cursor;
    this.isAhead = isAhead;
    this.epoch = epoch;
    this.stamp = stamp;
  }

  /**
   * Takes the step from an iterator's old fields. This is in one piece so as to be above HotSpot's
   * limit of 325 bytes for inlining. Inlined, it makes {@code hasNext} too large to be so itself.
   */
  static <K, V> TreeStep<K, V> take(
      TreeStore<K, V> tree,
      KeyRange<K> range,
      @Nullable TreeNode<K, V> cursor,
      boolean isAhead,
      Object oldEpoch) {
    int forward = range.forward();
    long stamp = forward == RIGHT ? OptimisticRead.start(tree.size) : OptimisticRead.NONE;
    Object epoch = tree.epoch.get();
    if (stamp != OptimisticRead.NONE && cursor != null && isAhead && epoch == oldEpoch) {
      // Most commits leave the cursor alone, and the iterator only needs a new stamp.
      V value = cursor.peekValue();
      TreeNode<K, V> next = cursor.peekLink(NEXT);
      if (value != null && OptimisticRead.validate(tree.size, stamp)) {
        next = range.unlessAbove(tree, next);
        return new TreeStep<>(cursor, value, next, true, epoch, stamp);
      }
    }
    Found<K, V> found;
    if (cursor == null) {
      found = range.find(tree, null, false, forward);
    } else if (isAhead) {
      V value = cursor.value();
      found =
          value == null || tree.epoch.get() != oldEpoch
              ? range.find(tree, cursor.key, true, forward)
              : new Found<>(cursor, value);
    } else {
      found =
          forward == RIGHT
              ? above(tree, range, cursor, oldEpoch)
              : range.find(tree, cursor.key, false, forward);
    }
    if (found == null) {
      return new TreeStep<>(null, null, null, true, epoch, OptimisticRead.NONE);
    }
    TreeNode<K, V> node = found.node();
    if (OptimisticRead.areReadsLogged()) {
      return new TreeStep<>(node, found.value(), node, false, epoch, OptimisticRead.NONE);
    }
    Found<K, V> next =
        forward == RIGHT
            ? above(tree, range, node, epoch)
            : range.find(tree, node.key, false, forward);
    return new TreeStep<>(
        node, found.value(), next == null ? null : next.node(), true, epoch, stamp);
  }

  private static <K, V> @Nullable Found<K, V> above(
      TreeStore<K, V> tree, KeyRange<K> range, TreeNode<K, V> node, Object epoch) {
    // Removal clears a node's link and its value, so if either is set, the link was a true one,
    // unless the node has been dropped with a range, which the epoch shows.
    TreeNode<K, V> next = node.link(NEXT);
    V value = next == null ? node.value() : next.value();
    if (value == null || tree.epoch.get() != epoch) {
      return range.find(tree, node.key, false, RIGHT);
    }
    next = range.unlessAbove(tree, next);
    return next == null ? null : new Found<>(next, value);
  }
}
