package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.stm.parts.NodeEditor;
import java.util.ArrayList;
import java.util.List;

/** Checks a tree's ranks, order, list and size. */
final class TreeInvariants {
  private TreeInvariants() {}

  static <K, V> void check(TxTreeMap<K, V> map) {
    TreeStore<K, V> tree = map.store;
    assertEquals(TreeNode.HEADER_RANK, NodeEditor.LOGGED.mark(tree.header), "the header's rank");
    assertNull(tree.header.link(RIGHT), "the header's right link");
    List<TreeNode<K, V>> inOrder = new ArrayList<>();
    checkRanks(tree.header.link(LEFT), TreeNode.HEADER_RANK, inOrder);
    TreeNode<K, V> previous = tree.header;
    for (TreeNode<K, V> node : inOrder) {
      assertSame(node, previous.link(NEXT), "the list");
      assertNotNull(node.value(), "the value of a node in the tree");
      assertTrue(previous == tree.header || tree.compare(previous.key, node.key) < 0, "order");
      previous = node;
    }
    assertNull(previous.link(NEXT), "the end of the list");
    assertEquals(inOrder.size(), map.size(), "size");
  }

  /** The number of nodes on the longest path from the root. */
  static int height(TxTreeMap<?, ?> map) {
    return height(map.store.header) - 1;
  }

  private static int height(TreeNode<?, ?> node) {
    return node == null ? 0 : 1 + Math.max(height(node.link(LEFT)), height(node.link(RIGHT)));
  }

  private static <K, V> void checkRanks(
      TreeNode<K, V> node, int parentRank, List<TreeNode<K, V>> inOrder) {
    if (node != null) {
      int rank = NodeEditor.LOGGED.mark(node);
      assertTrue(rank >= TreeNode.LEAF_RANK && rank < parentRank, "rank");
      checkRanks(node.link(LEFT), rank, inOrder);
      inOrder.add(node);
      checkRanks(node.link(RIGHT), rank, inOrder);
    }
  }
}
