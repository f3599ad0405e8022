package io.txsync.bench.papers;

import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.parts.TxNode;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The papers' red-black tree: {@code int} keys, parent links, and no count. {@code TxTreeMap} keeps
 * its size, a word that all writers share on every engine but NOrec.
 */
final class RedBlackTree<V> {
  private static final int LEFT = 0;
  private static final int RIGHT = 1;
  private static final int PARENT = 2;

  private static final class Node<V> extends TxNode<Node<V>, V> {
    final int key;

    Node(int key, @Nullable V value, boolean red) {
      super(Workload.partitionFor(key), value, red ? 1 : 0);
      this.key = key;
    }

    boolean isRed() {
      return mark() != 0;
    }

    boolean peekRed() {
      return RawMemory.loadBits(this, MARK) != 0;
    }

    /** A write that changes nothing would still conflict. */
    void paint(boolean red) {
      if (isRed() != red) {
        setMark(red ? 1 : 0);
      }
    }
  }

  /** A black node above the root, which is its left child. */
  private final Node<V> top = new Node<>(Integer.MAX_VALUE, null, false);

  /** Holds the keys 0, {@code step}, 2 {@code step} and so on, {@code size} in all. */
  RedBlackTree(int size, int step, IntFunction<V> values) {
    int blackLevels = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(size + 1);
    top.initLink(LEFT, build(0, size, step, values, top, blackLevels));
  }

  @Nullable V get(int key) {
    Node<V> node = find(key);
    return node == null ? null : node.value();
  }

  boolean insert(int key, V value) {
    Node<V> parent = top;
    for (Node<V> at = top.link(LEFT); at != null; at = at.link(sideFor(key, at))) {
      if (at.key == key) {
        return false;
      }
      parent = at;
    }
    Node<V> node = new Node<>(key, value, true);
    node.initLink(PARENT, parent);
    parent.setLink(sideFor(key, parent), node);
    repairInsertion(node);
    return true;
  }

  boolean remove(int key) {
    Node<V> node = find(key);
    if (node == null) {
      return false;
    }
    Node<V> leaving = node;
    if (node.link(LEFT) != null && node.link(RIGHT) != null) {
      leaving = child(node, RIGHT);
      for (Node<V> next = leaving.link(LEFT); next != null; next = next.link(LEFT)) {
        leaving = next;
      }
    }
    Node<V> heir = leaving.link(LEFT) != null ? leaving.link(LEFT) : leaving.link(RIGHT);
    if (heir != null) {
      heir.paint(false); // an only child is red
    } else if (!leaving.isRed()) {
      repairRemoval(leaving);
    }
    replace(leaving, heir);
    if (leaving != node) {
      replace(node, leaving);
      adopt(leaving, LEFT, node.link(LEFT));
      adopt(leaving, RIGHT, node.link(RIGHT));
      leaving.paint(node.isRed());
    }
    return true;
  }

  /** Checks the order, the links and the colours, and shows each value to {@code visitor}. */
  void verify(Consumer<V> visitor) {
    blackHeight(top.peekLink(LEFT), top, Long.MIN_VALUE, Long.MAX_VALUE, visitor);
  }

  private @Nullable Node<V> find(int key) {
    Node<V> at = top.link(LEFT);
    while (at != null && at.key != key) {
      at = at.link(sideFor(key, at));
    }
    return at;
  }

  private void repairInsertion(Node<V> inserted) {
    Node<V> node = inserted;
    while (parentOf(node).isRed()) {
      Node<V> parent = parentOf(node);
      Node<V> grandparent = parentOf(parent);
      int side = sideOf(parent);
      Node<V> uncle = grandparent.link(1 - side);
      if (uncle == null || !uncle.isRed()) {
        Node<V> middle = sideOf(node) == side ? parent : raise(node);
        raise(middle).paint(false);
        grandparent.paint(true);
        return;
      }
      parent.paint(false);
      uncle.paint(false);
      grandparent.paint(parentOf(grandparent) != top);
      node = grandparent;
    }
    if (parentOf(node) == top) {
      node.paint(false);
    }
  }

  /** Makes up for the black node that the paths through {@code leaf} are about to lose. */
  private void repairRemoval(Node<V> leaf) {
    Node<V> node = leaf;
    while (parentOf(node) != top && !node.isRed()) {
      Node<V> parent = parentOf(node);
      int far = 1 - sideOf(node);
      if (child(parent, far).isRed()) {
        raise(child(parent, far)).paint(false);
        parent.paint(true);
      }
      Node<V> sibling = child(parent, far);
      if (!isRed(sibling.link(far)) && !isRed(sibling.link(1 - far))) {
        sibling.paint(true);
        node = parent;
        continue;
      }
      Node<V> head = isRed(sibling.link(far)) ? sibling : raise(child(sibling, 1 - far));
      raise(head).paint(parent.isRed());
      parent.paint(false);
      child(head, far).paint(false);
      return;
    }
    node.paint(false);
  }

  /** Rotates a node above its parent, and returns it. */
  private Node<V> raise(Node<V> node) {
    Node<V> parent = parentOf(node);
    int side = sideOf(node);
    adopt(parent, side, node.link(1 - side));
    replace(parent, node);
    adopt(node, 1 - side, parent);
    return node;
  }

  private void replace(Node<V> node, @Nullable Node<V> heir) {
    adopt(parentOf(node), sideOf(node), heir);
  }

  private void adopt(Node<V> parent, int side, @Nullable Node<V> child) {
    parent.setLink(side, child);
    if (child != null) {
      child.setLink(PARENT, parent);
    }
  }

  private int sideOf(Node<V> node) {
    return parentOf(node).link(LEFT) == node ? LEFT : RIGHT;
  }

  private Node<V> parentOf(Node<V> node) {
    return child(node, PARENT);
  }

  private Node<V> child(Node<V> node, int link) {
    return Objects.requireNonNull(node.link(link));
  }

  private boolean isRed(@Nullable Node<V> node) {
    return node != null && node.isRed();
  }

  private int sideFor(int key, Node<V> node) {
    return key < node.key ? LEFT : RIGHT;
  }

  /** All levels but the last are full. That one is red. */
  private @Nullable Node<V> build(
      int from, int to, int step, IntFunction<V> values, Node<V> parent, int blackLevels) {
    if (from == to) {
      return null;
    }
    int middle = (from + to) >>> 1;
    Node<V> node = new Node<>(middle * step, values.apply(middle * step), blackLevels == 0);
    node.initLink(PARENT, parent);
    node.initLink(LEFT, build(from, middle, step, values, node, blackLevels - 1));
    node.initLink(RIGHT, build(middle + 1, to, step, values, node, blackLevels - 1));
    return node;
  }

  private int blackHeight(
      @Nullable Node<V> node, Node<V> parent, long above, long below, Consumer<V> visitor) {
    if (node == null) {
      return 0;
    }
    Workload.require(above < node.key && node.key < below, "a key is out of order");
    Workload.require(node.peekLink(PARENT) == parent, "a parent link is wrong");
    Workload.require(!(node.peekRed() && parent.peekRed()), "a red node has a red child");
    visitor.accept(Objects.requireNonNull(node.peekValue()));
    int left = blackHeight(node.peekLink(LEFT), node, above, node.key, visitor);
    int right = blackHeight(node.peekLink(RIGHT), node, node.key, below, visitor);
    Workload.require(left == right, "two paths differ in their black nodes");
    return left + (node.peekRed() ? 0 : 1);
  }
}
