package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeNode.isRed;
import static io.txsync.collections.TreeNode.opposite;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The ancestors of a place in a red-black tree, and the changes that can be made there, once. The
 * first is the tree's header, whose left child is the root.
 *
 * <p>Repairs run from the bottom up and stop as soon as they can. On average they write a constant
 * number of words near the change, so writers in different parts of the tree seldom conflict.
 */
final class TreePath<K, V> {
  /** Deep enough for nearly every node of a tree of a few million. */
  private static final int USUAL_DEPTH = 24;

  private final List<TreeNode<K, V>> ancestors = new ArrayList<>(USUAL_DEPTH);

  TreePath(TreeNode<K, V> header) {
    push(header);
  }

  void push(TreeNode<K, V> node) {
    ancestors.add(node);
  }

  /** Goes back up, to the place of {@code ancestor}. */
  void backUpTo(TreeNode<K, V> ancestor) {
    TreeNode<K, V> dropped;
    do {
      dropped = pop();
    } while (dropped != ancestor);
  }

  /**
   * Goes down to the place of {@code wanted} without a look at any key, if it is in the subtree.
   */
  boolean seek(@Nullable TreeNode<K, V> subtree, TreeNode<K, V> wanted) {
    if (subtree == null || subtree == wanted) {
      return subtree != null;
    }
    push(subtree);
    if (seek(subtree.link(LEFT), wanted) || seek(subtree.link(RIGHT), wanted)) {
      return true;
    }
    pop();
    return false;
  }

  /**
   * Takes the last ancestor's child {@code node} out of the list and the tree.
   *
   * @param previous what comes before it in the list, if the caller knows
   */
  void remove(TreeNode<K, V> node, @Nullable TreeNode<K, V> previous) {
    (previous != null ? previous : previousOf(node)).setLink(NEXT, node.link(NEXT));
    node.setLink(NEXT, null); // or an idle iterator could keep every later node alive
    node.setValue(null);
    detach(node);
  }

  /** Makes a new red node the last ancestor's child on an empty side. */
  void attach(int side, TreeNode<K, V> added) {
    top().setLink(side, added);
    if (isAtRoot()) {
      added.setRed(false);
    }
    TreeNode<K, V> red = added;
    while (isRed(top())) {
      TreeNode<K, V> parent = pop();
      TreeNode<K, V> grandparent = pop();
      int parentSide = grandparent.sideOf(parent);
      TreeNode<K, V> uncle = grandparent.link(opposite(parentSide));
      if (uncle == null || !isRed(uncle)) {
        if (parent.sideOf(red) != parentSide) {
          rotate(grandparent, parent, opposite(parentSide));
        }
        rotate(top(), grandparent, parentSide).setRed(false);
        grandparent.setRed(true);
        return;
      }
      parent.setRed(false);
      uncle.setRed(false);
      if (!isAtRoot()) {
        grandparent.setRed(true);
      }
      red = grandparent;
    }
  }

  /** Returns what comes before the last ancestor's child {@code node} in the list. */
  private TreeNode<K, V> previousOf(TreeNode<K, V> node) {
    TreeNode<K, V> previous = null;
    for (TreeNode<K, V> below = node.link(LEFT); below != null; below = below.link(RIGHT)) {
      previous = below;
    }
    if (previous != null) {
      return previous;
    }
    TreeNode<K, V> child = node;
    int depth = ancestors.size() - 1;
    while (depth > 0 && ancestors.get(depth).link(LEFT) == child) {
      child = ancestors.get(depth--);
    }
    return ancestors.get(depth);
  }

  private void detach(TreeNode<K, V> node) {
    TreeNode<K, V> left = node.link(LEFT);
    TreeNode<K, V> right = node.link(RIGHT);
    if (left != null && right != null) {
      replaceByPredecessor(node, left, right);
      return;
    }
    int side = top().sideOf(node);
    TreeNode<K, V> orphan = left != null ? left : right;
    top().setLink(side, orphan);
    makeUpFor(isRed(node), side, orphan);
  }

  /** Moves the predecessor's node, not just its contents, since iterators may be standing on it. */
  private void replaceByPredecessor(
      TreeNode<K, V> node, TreeNode<K, V> left, TreeNode<K, V> right) {
    TreeNode<K, V> parent = top();
    int depth = ancestors.size();
    push(node);
    TreeNode<K, V> heir = left;
    for (TreeNode<K, V> next = heir.link(RIGHT); next != null; next = heir.link(RIGHT)) {
      push(heir);
      heir = next;
    }
    TreeNode<K, V> orphan = heir.link(LEFT);
    boolean heirWasRed = isRed(heir);
    if (heir != left) {
      top().setLink(RIGHT, orphan);
      heir.setLink(LEFT, left);
    }
    heir.setLink(RIGHT, right);
    heir.setRed(isRed(node));
    parent.setLink(parent.sideOf(node), heir);
    ancestors.set(depth, heir);
    makeUpFor(heirWasRed, heir == left ? LEFT : RIGHT, orphan);
  }

  /** Restores the black height after a node on {@code side} gave its place to its only child. */
  private void makeUpFor(boolean wasRed, int side, @Nullable TreeNode<K, V> orphan) {
    if (orphan != null) {
      orphan.setRed(false); // an only child is red, and its parent black
    } else if (!wasRed) {
      addBlack(side);
    }
  }

  /** The paths through the last ancestor's {@code firstSide} are one black node short. */
  private void addBlack(int firstSide) {
    int side = firstSide;
    while (!isAtRoot()) {
      TreeNode<K, V> parent = pop();
      int far = opposite(side);
      if (isRed(parent.link(far))) {
        push(rotate(top(), parent, far));
        top().setRed(false);
        parent.setRed(true);
      }
      TreeNode<K, V> sibling = requireNonNull(parent.link(far));
      if (isRed(sibling.link(far)) || isRed(sibling.link(side))) {
        borrow(parent, sibling, far);
        return;
      }
      sibling.setRed(true);
      if (isRed(parent)) {
        parent.setRed(false);
        return;
      }
      side = top().sideOf(parent);
    }
  }

  /** Moves a node over from the {@code far} side, where a black sibling has a red child. */
  private void borrow(TreeNode<K, V> parent, TreeNode<K, V> sibling, int far) {
    if (!isRed(sibling.link(far))) {
      rotate(parent, sibling, opposite(far));
    }
    TreeNode<K, V> lifted = rotate(top(), parent, far);
    lifted.setRed(isRed(parent));
    parent.setRed(false);
    requireNonNull(lifted.link(far)).setRed(false);
  }

  /** Lifts the child on {@code side} into the place of {@code node}, and returns it. */
  private TreeNode<K, V> rotate(TreeNode<K, V> parent, TreeNode<K, V> node, int side) {
    TreeNode<K, V> child = requireNonNull(node.link(side));
    node.setLink(side, child.link(opposite(side)));
    child.setLink(opposite(side), node);
    parent.setLink(parent.sideOf(node), child);
    return child;
  }

  private boolean isAtRoot() {
    return ancestors.size() == 1;
  }

  private TreeNode<K, V> top() {
    return ancestors.get(ancestors.size() - 1);
  }

  private TreeNode<K, V> pop() {
    return ancestors.remove(ancestors.size() - 1);
  }
}
