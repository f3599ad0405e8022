package io.txsync.collections;

import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeStore.MIN_REBUILT_ENTRIES;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.NodeEditor;
import java.util.function.BiFunction;

/**
 * The {@code putAll} and {@code replaceAll} of a tree, in a transaction. Each changes nodes in
 * place or, for a good part of the tree, builds a new one.
 */
final class TreeBulkChanges {
  private TreeBulkChanges() {}

  static <K, V> void putAll(TreeStore<K, V> tree, EntryList<K, V> entries) {
    if (tree.prefersRebuilding(entries.size())) {
      tree.replaceNodes(tree.rebuilt((key, value) -> value, entries));
      return;
    }
    // An unlogged read conflicts with every writer, which a small batch should not.
    TreePath<K, V> path =
        new TreePath<>(entries.size() < MIN_REBUILT_ENTRIES ? NodeEditor.LOGGED : NodeEditor.BULK);
    entries.forEach((key, value) -> TreeUpdates.set(tree, path, key, value));
  }

  static <K, V> void replaceAll(
      NavigableTxMap<K, V> map, BiFunction<? super K, ? super V, ? extends V> function) {
    TreeStore<K, V> tree = map.tree();
    KeyRange<K> range = map.range();
    BiFunction<K, V, V> checked =
        (key, value) -> requireNonNull(function.apply(key, value), "value");
    BiFunction<K, V, V> newValue =
        (key, value) -> range.contains(tree, key) ? checked.apply(key, value) : value;
    // A copy is made upward, and the function must meet the keys in this view's order.
    if (range.forward() != RIGHT
        || !prefersRebuilding(tree, range)
        || !Rebuilds.unlessMapIsWritten(
            tree.reservations,
            () -> tree.rebuilt(newValue, new EntryList<>(0)),
            tree::replaceNodes)) {
      replaceInPlace(map, checked);
    }
  }

  private static <K, V> void replaceInPlace(
      NavigableTxMap<K, V> map, BiFunction<K, V, V> function) {
    TreeStore<K, V> tree = map.tree();
    Object epoch = tree.epoch.get();
    TreeIterator<K, V, V> newValues = new TreeIterator<>(tree, map.range(), function);
    for (TreeNode<K, V> node = newValues.advance(); node != null; node = newValues.advance()) {
      replaceValue(map, node, newValues.elementAt(node), epoch);
    }
  }

  /** Stores a function's result for a node that was found in {@code epoch}. */
  static <K, V> void replaceValue(
      NavigableTxMap<K, V> map, TreeNode<K, V> node, V value, Object epoch) {
    if (node.value() != null && map.tree().epoch.get() == epoch) {
      map.tree().reservations.declareWrite(node.key, 0);
      node.setValue(value);
    } else {
      map.replace(node.key, value); // the function may have removed the node
    }
  }

  /** Whether a change to every entry of a range had better copy the tree. */
  private static <K, V> boolean prefersRebuilding(TreeStore<K, V> tree, KeyRange<K> range) {
    if (range.isUnlimited()) {
      return tree.prefersRebuilding(tree.size.estimate());
    }
    TreeScan<K, V, K> keys = new TreeScan<>(tree, range, (key, value) -> key);
    // An unlogged read conflicts with every writer, which a small range should not.
    return count(keys, MIN_REBUILT_ENTRIES, CellReader.ORDINARY) == MIN_REBUILT_ENTRIES
        && tree.prefersRebuilding(count(keys, Long.MAX_VALUE, CellReader.UNLOGGED));
  }

  private static long count(Scannable<?> items, long limit, CellReader reader) {
    long[] count = {0};
    items.visit(reader, item -> ++count[0] < limit);
    return count[0];
  }
}
