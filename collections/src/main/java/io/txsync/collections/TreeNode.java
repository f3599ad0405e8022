package io.txsync.collections;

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
}
