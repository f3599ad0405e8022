package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.txsync.stm.parts.NodeEditor;
import java.util.ArrayList;
import java.util.List;

/** Checks a tree's colours, order, list and size. */
final class TreeInvariants {
  private TreeInvariants() {}

  static <K, V> void check(TxTreeMap<K, V> map) {
    TreeStore<K, V> tree = map.store;
    assertFalse(isRed(tree.header) || isRed(tree.header.link(LEFT)), "red header or root");
    assertNull(tree.header.link(RIGHT), "the header's right link");
    List<TreeNode<K, V>> inOrder = new ArrayList<>();
    blackHeight(tree.header.link(LEFT), inOrder);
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

  private static boolean isRed(TreeNode<?, ?> node) {
    return node != null && NodeEditor.LOGGED.flag(node);
  }

  private static <K, V> int blackHeight(TreeNode<K, V> node, List<TreeNode<K, V>> inOrder) {
    if (node == null) {
      return 0;
    }
    assertFalse(isRed(node) && (isRed(node.link(LEFT)) || isRed(node.link(RIGHT))), "two reds");
    int left = blackHeight(node.link(LEFT), inOrder);
    inOrder.add(node);
    assertEquals(left, blackHeight(node.link(RIGHT), inOrder), "black height");
    return isRed(node) ? left : left + 1;
  }
}
