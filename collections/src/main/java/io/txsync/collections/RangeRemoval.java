package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeNode.opposite;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.NodeEditor;
import org.jspecify.annotations.Nullable;

/**
 * Removes a range of a tree, in a transaction. For a long one, it writes only along the paths to
 * the two limits, and drops the subtrees between them whole. As with any removal, the ranks stay in
 * order.
 *
 * <p>No link is left from a dropped node to a kept one, by which an idle iterator could keep all
 * the ranges alive that are dropped later.
 */
final class RangeRemoval {
  /**
   * Up to this many nodes are each marked as removed. For more, that log would outweigh what it
   * saves: a conflict with each transaction that iterates over another part of the tree.
   */
  private static final int MAX_MARKED = 32;

  private RangeRemoval() {}

  static <K, V> void remove(TreeStore<K, V> tree, KeyRange<K> range) {
    TreePath<K, V> path = new TreePath<>(NodeEditor.LOGGED);
    TreeNode<K, V> before = tree.header;
    TreeNode<K, V> after = null;
    TreeNode<K, V> top = path.descend(tree.header, LEFT);
    while (top != null && !range.contains(tree, top.key)) {
      if (range.isBeyond(tree, top.key, LEFT)) {
        before = top;
        top = path.descend(top, RIGHT);
      } else {
        after = top;
        top = path.descend(top, LEFT);
      }
    }
    if (top == null) {
      return;
    }
    // The highest node of the range is left to join the two sides, and is then removed as usual.
    before = requireNonNull(prune(tree, range, top, LEFT, before));
    after = prune(tree, range, top, RIGHT, after);
    long count = cutList(before, after);
    if (count <= MAX_MARKED) {
      markRemoved(tree, before.link(NEXT));
    } else {
      tree.noteDroppedNodes();
    }
    top.setLink(NEXT, after);
    path.remove(top);
    tree.size.add(-count);
  }

  /**
   * Unlinks the nodes of the range from the subtree on one side of {@code top}. Returns the nearest
   * that is left, or else {@code nearestAbove}.
   */
  private static <K, V> @Nullable TreeNode<K, V> prune(
      TreeStore<K, V> tree,
      KeyRange<K> range,
      TreeNode<K, V> top,
      int side,
      @Nullable TreeNode<K, V> nearestAbove) {
    TreeNode<K, V> kept = top;
    int inward = side;
    while (true) {
      TreeNode<K, V> child = kept.link(inward);
      TreeNode<K, V> node = child;
      while (node != null && !range.isBeyond(tree, node.key, side)) {
        TreeNode<K, V> dropped = node;
        node = dropped.link(side);
        dropped.setLink(side, null);
      }
      if (node != child) {
        kept.setLink(inward, node);
      }
      if (node == null) {
        return kept == top ? nearestAbove : kept;
      }
      kept = node;
      inward = opposite(side);
    }
  }

  /**
   * Ends the list just short of {@code after}, and returns how many nodes follow {@code before}.
   */
  private static <K, V> long cutList(TreeNode<K, V> before, @Nullable TreeNode<K, V> after) {
    TreeNode<K, V> last = before;
    for (long count = 0; ; count++) {
      // An unlogged read conflicts with every writer, which a short range should not.
      boolean isShort = count < TreeStore.MIN_REBUILT_ENTRIES;
      TreeNode<K, V> next = last.link(isShort ? CellReader.ORDINARY : CellReader.UNLOGGED, NEXT);
      if (next == after) {
        last.setLink(NEXT, null);
        return count;
      }
      last = requireNonNull(next);
    }
  }

  private static <K, V> void markRemoved(TreeStore<K, V> tree, @Nullable TreeNode<K, V> first) {
    TreeNode<K, V> node = first;
    while (node != null) {
      TreeNode<K, V> next = node.link(NEXT);
      tree.reservations.declareWrite(node.key, 0);
      node.setLink(NEXT, null);
      node.setValue(null);
      node = next;
    }
  }
}
