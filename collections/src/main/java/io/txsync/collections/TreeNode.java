package io.txsync.collections;

import io.txsync.stm.parts.NodeEditor;
import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxNode;
import org.jspecify.annotations.Nullable;

/**
 * One key of a {@link TreeStore}. A node keeps its key for life. Its value is null once it has been
 * removed, and it never comes back. One that is dropped with many others keeps its value. Its mark
 * is its rank; see {@link TreePath}.
 */
final class TreeNode<K, V> extends TxNode<TreeNode<K, V>, V> {
  static final int LEFT = 0;
  static final int RIGHT = 1;

  /** The link to the node with the next higher key. */
  static final int NEXT = 2;

  /** The rank of a new node. A missing child has one less. */
  static final int LEAF_RANK = 1;

  /** No node reaches it, which would take more than 2^64 insertions. */
  static final int HEADER_RANK = MAX_MARK;

  final K key;

  TreeNode(TxCount partition, K key, @Nullable V value, int rank) {
    super(partition, value, rank);
    this.key = key;
  }

  static int opposite(int side) {
    return LEFT + RIGHT - side;
  }

  /** Sets the rank, before the node has been used or shared. */
  void initRank(int rank) {
    initMark(rank);
  }

  static int rankOf(NodeEditor nodes, @Nullable TreeNode<?, ?> node) {
    return node == null ? LEAF_RANK - 1 : nodes.mark(node);
  }

  /**
   * Rotates at {@code parent}, once or twice, and returns the node that the caller has to link in
   * its place. Its child on {@code side} has just been promoted to its {@code rank}, and its other
   * one is two or more below.
   */
  static <K, V> TreeNode<K, V> restructure(
      NodeEditor nodes, TreeNode<K, V> parent, TreeNode<K, V> child, int side, int rank) {
    TreeNode<K, V> lifted = child;
    TreeNode<K, V> inner = nodes.link(child, opposite(side));
    if (inner != null && nodes.mark(inner) == rank - 1) {
      lifted = inner;
      rotate(nodes, child, inner, opposite(side));
      nodes.setMark(inner, rank);
      nodes.setMark(child, rank - 1);
    }
    rotate(nodes, parent, lifted, side);
    nodes.setMark(parent, rank - 1);
    return lifted;
  }

  /** Puts {@code lifted}, from one side of {@code node}, above it. The caller links it in. */
  private static <K, V> void rotate(
      NodeEditor nodes, TreeNode<K, V> node, TreeNode<K, V> lifted, int side) {
    nodes.setLink(node, side, nodes.link(lifted, opposite(side)));
    nodes.setLink(lifted, opposite(side), node);
  }
}
