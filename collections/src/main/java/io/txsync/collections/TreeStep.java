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
record TreeStep<K, V>(
    @Nullable TreeNode<K, V> node,
    @Nullable V value,
    @Nullable TreeNode<K, V> cursor,
    boolean isAhead,
    int clearings,
    long stamp) {

  /**
   * Takes the step from an iterator's old fields. This is in one piece so as to be above HotSpot's
   * limit of 325 bytes for inlining. Inlined, it makes {@code hasNext} too large to be so itself.
   */
  static <K, V> TreeStep<K, V> take(
      TreeStore<K, V> tree,
      KeyRange<K> range,
      @Nullable TreeNode<K, V> cursor,
      boolean isAhead,
      int oldClearings) {
    int forward = range.forward();
    long stamp = forward == RIGHT ? OptimisticRead.start(tree.size) : OptimisticRead.NONE;
    int clearings = tree.clearings.get();
    if (stamp != OptimisticRead.NONE && cursor != null && isAhead && clearings == oldClearings) {
      // Most commits leave the cursor alone, and the iterator only needs a new stamp.
      V value = cursor.peekValue();
      TreeNode<K, V> next = cursor.peekLink(NEXT);
      if (value != null && OptimisticRead.validate(tree.size, stamp)) {
        next = range.unlessAbove(tree, next);
        return new TreeStep<>(cursor, value, next, true, clearings, stamp);
      }
    }
    Found<K, V> found;
    if (cursor == null) {
      found = range.find(tree, null, false, forward);
    } else if (isAhead) {
      V value = cursor.value();
      found =
          value == null || tree.clearings.get() != oldClearings
              ? range.find(tree, cursor.key, true, forward)
              : new Found<>(cursor, value);
    } else {
      found =
          forward == RIGHT
              ? above(tree, range, cursor, oldClearings)
              : range.find(tree, cursor.key, false, forward);
    }
    if (found == null) {
      return new TreeStep<>(null, null, null, true, clearings, OptimisticRead.NONE);
    }
    TreeNode<K, V> node = found.node();
    if (OptimisticRead.areReadsLogged()) {
      return new TreeStep<>(node, found.value(), node, false, clearings, OptimisticRead.NONE);
    }
    Found<K, V> next =
        forward == RIGHT
            ? above(tree, range, node, clearings)
            : range.find(tree, node.key, false, forward);
    return new TreeStep<>(
        node, found.value(), next == null ? null : next.node(), true, clearings, stamp);
  }

  private static <K, V> @Nullable Found<K, V> above(
      TreeStore<K, V> tree, KeyRange<K> range, TreeNode<K, V> node, int clearings) {
    // Removal clears a node's link and its value, so if either is set, the link was a true one.
    TreeNode<K, V> next = node.link(NEXT);
    V value = next == null ? node.value() : next.value();
    if (value == null || tree.clearings.get() != clearings) {
      return range.find(tree, node.key, false, RIGHT);
    }
    next = range.unlessAbove(tree, next);
    return next == null ? null : new Found<>(next, value);
  }
}
