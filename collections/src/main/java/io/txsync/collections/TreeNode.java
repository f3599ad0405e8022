package io.txsync.collections;

import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxNode;
import org.jspecify.annotations.Nullable;

/**
 * One key of a {@link TreeStore}. A node keeps its key for life. Its value is null once it has been
 * removed, and it never comes back. One that is dropped with the whole tree keeps its value.
 */
final class TreeNode<K, V> extends TxNode<TreeNode<K, V>, V> {
  static final int LEFT = 0;
  static final int RIGHT = 1;

  /** The link to the node with the next higher key. */
  static final int NEXT = 2;

  final K key;

  TreeNode(TxCount partition, K key, @Nullable V value, boolean red) {
    super(partition, value, red);
    this.key = key;
  }

  static int opposite(int side) {
    return LEFT + RIGHT - side;
  }

  /** Sets the colour, before the node has been used or shared. */
  void initRed(boolean red) {
    initFlag(red);
  }
}
