package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeNode.opposite;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.NodeEditor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The ancestors of a place in a red-black tree, and the changes that can be made there, once. The
 * first is the tree's header, whose left child is the root.
 *
 * <p>Repairs run from the bottom up and stop as soon as they can. On average they write a constant
 * number of words near the change, so writers in different parts of the tree seldom conflict.
 */
final class TreePath<K, V> {
  private static final int NO_END = -1;

  final NodeEditor nodes;

  /** Of {@code Object}, which spares each store a check of its type. */
  private Object[] ancestors;

  private int depth;

  /** The side to which the search last turned. */
  private int lastTurn;

  /** The side to which the search has gone straight down, if it has. */
  private int end = NO_END;

  /** The least that the depth has been since that search. No change reaches above it. */
  private int unchangedDepth;

  TreePath(NodeEditor nodes) {
    this.nodes = nodes;
    this.ancestors = nodes.newPath();
  }

  /** Makes {@code node} the last ancestor, and returns its child on one side. */
  @Nullable TreeNode<K, V> descend(TreeNode<K, V> node, int side) {
    push(node);
    lastTurn = side;
    return nodes.follow(node, side);
  }

  /**
   * Goes down from {@code header} as far as it can toward one side, to the empty place there.
   * Returns the last node, which is the header if the tree is empty.
   */
  TreeNode<K, V> descendToEnd(TreeNode<K, V> header, int side) {
    end = side;
    ancestors = nodes.pathToEnd(side);
    depth = nodes.knownDepth(side);
    if (depth == 0) {
      push(header);
    }
    TreeNode<K, V> last = top();
    TreeNode<K, V> node = nodes.follow(last, last == header ? LEFT : side);
    while (node != null) {
      push(node);
      last = node;
      node = side == LEFT ? nodes.follow(node, LEFT) : nodes.follow(node, RIGHT);
    }
    lastTurn = last == header ? LEFT : side;
    unchangedDepth = depth;
    return last;
  }

  /** Called after a change. One that has reached the root may have moved the other end's path. */
  void finish() {
    if (end != NO_END) {
      nodes.keepPath(end, unchangedDepth, unchangedDepth > 1);
    }
  }

  /** Starts a new search. */
  void clear() {
    depth = 0;
    end = NO_END;
    ancestors = nodes.newPath();
  }

  void push(TreeNode<K, V> node) {
    if (depth == ancestors.length) {
      ancestors = Arrays.copyOf(ancestors, 2 * depth);
    }
    ancestors[depth++] = node;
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
    if (seek(nodes.link(subtree, LEFT), wanted) || seek(nodes.link(subtree, RIGHT), wanted)) {
      return true;
    }
    pop();
    return false;
  }

  /** Takes the last ancestor's child {@code node} out of the list and the tree. */
  void remove(TreeNode<K, V> node) {
    nodes.setLink(previousOf(node), NEXT, nodes.link(node, NEXT));
    nodes.setLink(node, NEXT, null); // or an idle iterator could keep every later node alive
    nodes.setValue(node, null);
    detach(node);
  }

  /** Puts a new red node in the list, and in the empty place at which the search has ended. */
  void attach(TreeNode<K, V> added) {
    TreeNode<K, V> previous = lastTurn == RIGHT ? top() : lowerAncestor(top(), depth - 2);
    added.initLink(NEXT, nodes.link(previous, NEXT));
    nodes.setLink(previous, NEXT, added);
    nodes.setLink(top(), lastTurn, added);
    if (isAtRoot()) {
      setRed(added, false);
    }
    TreeNode<K, V> red = added;
    while (isRed(top())) {
      TreeNode<K, V> parent = pop();
      TreeNode<K, V> grandparent = pop();
      int parentSide = sideOf(grandparent, parent);
      TreeNode<K, V> uncle = nodes.link(grandparent, opposite(parentSide));
      if (uncle == null || !isRed(uncle)) {
        if (sideOf(parent, red) != parentSide) {
          rotate(grandparent, parent, opposite(parentSide));
        }
        setRed(rotate(top(), grandparent, parentSide), false);
        setRed(grandparent, true);
        return;
      }
      setRed(parent, false);
      setRed(uncle, false);
      if (!isAtRoot()) {
        setRed(grandparent, true);
      }
      red = grandparent;
    }
  }

  /** Returns what comes before the last ancestor's child {@code node} in the list. */
  private TreeNode<K, V> previousOf(TreeNode<K, V> node) {
    TreeNode<K, V> previous = null;
    for (TreeNode<K, V> below = nodes.link(node, LEFT);
        below != null;
        below = nodes.link(below, RIGHT)) {
      previous = below;
    }
    return previous != null ? previous : lowerAncestor(node, depth - 1);
  }

  /** Returns the nearest ancestor with a lower key than {@code node}, or else the header. */
  private TreeNode<K, V> lowerAncestor(TreeNode<K, V> node, int parentPosition) {
    TreeNode<K, V> child = node;
    int position = end == LEFT ? 0 : parentPosition;
    while (position > 0 && nodes.link(ancestorAt(position), LEFT) == child) {
      child = ancestorAt(position--);
    }
    return ancestorAt(Math.max(position, 0));
  }

  private void detach(TreeNode<K, V> node) {
    TreeNode<K, V> left = nodes.link(node, LEFT);
    TreeNode<K, V> right = nodes.link(node, RIGHT);
    if (left != null && right != null) {
      replaceByPredecessor(node, left, right);
      return;
    }
    int side = sideOf(top(), node);
    TreeNode<K, V> orphan = left != null ? left : right;
    nodes.setLink(top(), side, orphan);
    makeUpFor(isRed(node), side, orphan);
  }

  /** Moves the predecessor's node, not just its contents, since iterators may be standing on it. */
  private void replaceByPredecessor(
      TreeNode<K, V> node, TreeNode<K, V> left, TreeNode<K, V> right) {
    TreeNode<K, V> parent = top();
    int place = depth;
    push(node);
    TreeNode<K, V> heir = left;
    for (TreeNode<K, V> next = nodes.link(heir, RIGHT);
        next != null;
        next = nodes.link(heir, RIGHT)) {
      push(heir);
      heir = next;
    }
    TreeNode<K, V> orphan = nodes.link(heir, LEFT);
    boolean heirWasRed = isRed(heir);
    if (heir != left) {
      nodes.setLink(top(), RIGHT, orphan);
      nodes.setLink(heir, LEFT, left);
    }
    nodes.setLink(heir, RIGHT, right);
    setRed(heir, isRed(node));
    nodes.setLink(parent, sideOf(parent, node), heir);
    ancestors[place] = heir;
    makeUpFor(heirWasRed, heir == left ? LEFT : RIGHT, orphan);
  }

  /** Restores the black height after a node on {@code side} gave its place to its only child. */
  private void makeUpFor(boolean wasRed, int side, @Nullable TreeNode<K, V> orphan) {
    if (orphan != null) {
      setRed(orphan, false); // an only child is red, and its parent black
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
      if (isRed(nodes.link(parent, far))) {
        push(rotate(top(), parent, far));
        setRed(top(), false);
        setRed(parent, true);
      }
      TreeNode<K, V> sibling = requireNonNull(nodes.link(parent, far));
      if (isRed(nodes.link(sibling, far)) || isRed(nodes.link(sibling, side))) {
        borrow(parent, sibling, far);
        return;
      }
      setRed(sibling, true);
      if (isRed(parent)) {
        setRed(parent, false);
        return;
      }
      side = sideOf(top(), parent);
    }
  }

  /** Moves a node over from the {@code far} side, where a black sibling has a red child. */
  private void borrow(TreeNode<K, V> parent, TreeNode<K, V> sibling, int far) {
    if (!isRed(nodes.link(sibling, far))) {
      rotate(parent, sibling, opposite(far));
    }
    TreeNode<K, V> lifted = rotate(top(), parent, far);
    setRed(lifted, isRed(parent));
    setRed(parent, false);
    setRed(requireNonNull(nodes.link(lifted, far)), false);
  }

  /** Lifts the child on {@code side} into the place of {@code node}, and returns it. */
  private TreeNode<K, V> rotate(TreeNode<K, V> parent, TreeNode<K, V> node, int side) {
    TreeNode<K, V> child = requireNonNull(nodes.link(node, side));
    nodes.setLink(node, side, nodes.link(child, opposite(side)));
    nodes.setLink(child, opposite(side), node);
    nodes.setLink(parent, sideOf(parent, node), child);
    return child;
  }

  private boolean isAtRoot() {
    return depth == 1;
  }

  private TreeNode<K, V> top() {
    return ancestorAt(depth - 1);
  }

  private TreeNode<K, V> pop() {
    unchangedDepth = Math.min(unchangedDepth, --depth);
    return ancestorAt(depth);
  }

  @SuppressWarnings("unchecked") // only such nodes are pushed
  private TreeNode<K, V> ancestorAt(int position) {
    return (TreeNode<K, V>) ancestors[position];
  }

  /** Missing children count as black. */
  private boolean isRed(@Nullable TreeNode<K, V> node) {
    return node != null && nodes.flag(node);
  }

  private void setRed(TreeNode<K, V> node, boolean red) {
    nodes.setFlag(node, red);
  }

  private int sideOf(TreeNode<K, V> parent, TreeNode<K, V> child) {
    return nodes.link(parent, LEFT) == child ? LEFT : RIGHT;
  }
}
