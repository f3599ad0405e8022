package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEAF_RANK;
import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeNode.opposite;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.NodeEditor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The ancestors of a place in a tree, and the changes that can be made there. The first is the
 * tree's header, whose left child is the root. A change drops the ancestors that it moves.
 *
 * <p>The tree is a relaxed AVL tree, as in Sen and Tarjan, "Deletion Without Rebalancing in
 * Balanced Binary Trees". Each node has a higher rank than its children. An insertion restores that
 * rule as an AVL tree does, and a removal cannot break it. After m insertions no rank, and so no
 * height, is above about 1.44 log2 m. On average a change writes a constant number of words near
 * its place, so writers in different parts of the tree seldom conflict.
 */
final class TreePath<K, V> {
  /** Deep enough for a tree of a few million, so that the array seldom has to grow. */
  private static final int USUAL_DEPTH = 28;

  final NodeEditor nodes;

  @SuppressWarnings({"unchecked", "rawtypes"}) // an array of a generic type
  private TreeNode<K, V>[] ancestors = new TreeNode[USUAL_DEPTH];

  private int depth;

  /** The side to which the search last turned. */
  private int lastTurn;

  /** Whether the search is known to have gone straight down to the left. */
  private boolean isLeftmost;

  TreePath(NodeEditor nodes) {
    this.nodes = nodes;
  }

  /** Makes {@code node} the last ancestor, and returns its child on one side. */
  @Nullable TreeNode<K, V> descend(TreeNode<K, V> node, int side) {
    push(node);
    lastTurn = side;
    return nodes.follow(node, side);
  }

  /**
   * Goes down as far as it can toward one side, to the empty place there. Any ancestors that it has
   * must be on that way. Returns the last node, which is the header if the tree is empty.
   */
  TreeNode<K, V> descendToEnd(TreeNode<K, V> header, int side) {
    if (depth == 0) {
      push(header);
    }
    TreeNode<K, V> last = top();
    TreeNode<K, V> node = nodes.follow(last, last == header ? LEFT : side);
    while (node != null) {
      push(node);
      last = node;
      node = nodes.follow(node, side);
    }
    lastTurn = last == header ? LEFT : side;
    isLeftmost = side == LEFT;
    return last;
  }

  /** Starts a new search. */
  void clear() {
    depth = 0;
    isLeftmost = false;
  }

  void push(TreeNode<K, V> node) {
    if (depth == ancestors.length) {
      ancestors = Arrays.copyOf(ancestors, 2 * depth);
    }
    ancestors[depth++] = node;
  }

  /** Goes back up, to the place of {@code ancestor}. */
  void backUpTo(TreeNode<K, V> ancestor) {
    do {
      depth--;
    } while (ancestors[depth] != ancestor);
  }

  /**
   * Goes down to the place of {@code wanted} without a look at any key, if it is in the subtree.
   */
  boolean seek(@Nullable TreeNode<K, V> subtree, TreeNode<K, V> wanted) {
    if (subtree == null || subtree == wanted) {
      return subtree != null;
    }
    push(subtree);
    if (seek(nodes.link(subtree, LEFT), wanted) || seek(nodes.link(subtree, RIGHT), wanted)) {
      return true;
    }
    depth--;
    return false;
  }

  /** Puts a new leaf in the list, and in the empty place at which the search has ended. */
  void attach(TreeNode<K, V> added) {
    TreeNode<K, V> previous = lastTurn == RIGHT ? top() : lowerAncestor(top(), depth - 2);
    added.initLink(NEXT, nodes.link(previous, NEXT));
    nodes.setLink(previous, NEXT, added);
    nodes.setLink(top(), lastTurn, added);
    rebalance(added);
  }

  /** Takes the last ancestor's child {@code node} out of the list and the tree. */
  void remove(TreeNode<K, V> node) {
    TreeNode<K, V> left = takeLink(node, LEFT);
    TreeNode<K, V> right = takeLink(node, RIGHT);
    TreeNode<K, V> previous = left == null ? lowerAncestor(node, depth - 1) : lastOf(left);
    TreeNode<K, V> heir = left == null ? right : left;
    if (left != null && right != null) {
      // The predecessor's node moves, not just its contents, since iterators may be standing on it.
      heir = previous;
      lift(heir, left);
      nodes.setLink(heir, RIGHT, right);
      nodes.setMark(heir, nodes.mark(node));
    }
    nodes.setLink(top(), sideOf(top(), node), heir);
    nodes.setLink(previous, NEXT, takeLink(node, NEXT));
    nodes.setValue(node, null);
  }

  /** Clears a link of a removed node, or an idle iterator could keep every later node alive. */
  private @Nullable TreeNode<K, V> takeLink(TreeNode<K, V> node, int which) {
    TreeNode<K, V> target = nodes.link(node, which);
    if (target != null) {
      nodes.setLink(node, which, null);
    }
    return target;
  }

  private TreeNode<K, V> lastOf(TreeNode<K, V> subtree) {
    TreeNode<K, V> last = subtree;
    for (TreeNode<K, V> next = nodes.link(last, RIGHT);
        next != null;
        next = nodes.link(last, RIGHT)) {
      last = next;
    }
    return last;
  }

  /** Takes the last node out of a subtree, and makes the rest its left child. */
  private void lift(TreeNode<K, V> last, TreeNode<K, V> subtree) {
    TreeNode<K, V> node = subtree;
    while (node != last) {
      TreeNode<K, V> next = requireNonNull(nodes.link(node, RIGHT));
      if (next == last) {
        nodes.setLink(node, RIGHT, nodes.link(last, LEFT));
        nodes.setLink(last, LEFT, subtree);
      }
      node = next;
    }
  }

  /** Returns the nearest ancestor with a lower key than {@code node}, or else the header. */
  private TreeNode<K, V> lowerAncestor(TreeNode<K, V> node, int parentPosition) {
    TreeNode<K, V> child = node;
    int position = isLeftmost ? 0 : parentPosition;
    while (position > 0 && nodes.link(ancestors[position], LEFT) == child) {
      child = ancestors[position--];
    }
    return ancestors[Math.max(position, 0)];
  }

  /** Promotes each ancestor whose child has reached its rank, unless a rotation ends that. */
  private void rebalance(TreeNode<K, V> leaf) {
    TreeNode<K, V> child = leaf;
    int position = depth - 1;
    for (int rank = LEAF_RANK; nodes.mark(ancestors[position]) == rank; rank++) {
      TreeNode<K, V> parent = ancestors[position];
      int side = sideOf(parent, child);
      if (TreeNode.rankOf(nodes, nodes.link(parent, opposite(side))) < rank - 1) {
        depth = position;
        TreeNode<K, V> lifted = TreeNode.restructure(nodes, parent, child, side, rank);
        nodes.setLink(top(), sideOf(top(), parent), lifted);
        return;
      }
      nodes.setMark(parent, rank + 1);
      child = parent;
      position--;
    }
  }

  private TreeNode<K, V> top() {
    return ancestors[depth - 1];
  }

  private int sideOf(TreeNode<K, V> parent, TreeNode<K, V> child) {
    return nodes.link(parent, LEFT) == child ? LEFT : RIGHT;
  }
}
