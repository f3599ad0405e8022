package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;

import io.txsync.stm.Stm;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Upward, a step follows the list and needs no transaction. Downward, or from a node that has gone,
 * it searches from the root.
 *
 * <p>In a transaction, each step goes to the key that follows the last one at that moment. Outside
 * one, it is chosen before the last one is handed out, as the JDK's iterator does. Programs rely on
 * that when they add a key just ahead, or change one that they have removed.
 */
final class TreeIterator<K, V, E> extends Lookahead<TreeIterator.Stop<K, V>, E> {
  /** A node, with its value and the tree's count of clearings when it was reached. */
  record Stop<K, V>(TreeNode<K, V> node, V value, int clearings) {}

  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;

  /** The stop last returned or, if {@link #isAhead}, the one after it. Null beyond either end. */
  private @Nullable Stop<K, V> cursor;

  private boolean isAhead;

  TreeIterator(TreeStore<K, V> tree, KeyRange<K> range, BiFunction<K, V, E> element) {
    this.tree = tree;
    this.range = range;
    this.element = element;
  }

  @Override
  @Nullable Stop<K, V> advance() {
    Stop<K, V> stop;
    if (cursor == null) {
      stop = isAhead ? null : search(null, false);
    } else {
      stop = isAhead ? refresh(cursor) : after(cursor);
    }
    boolean looksAhead = stop != null && !Stm.inTransaction();
    cursor = stop != null && looksAhead ? after(stop) : stop;
    isAhead = looksAhead;
    return stop;
  }

  @Override
  E elementAt(Stop<K, V> stop) {
    return element.apply(stop.node().key, stop.value());
  }

  @Override
  void removeAt(Stop<K, V> stop) {
    Stm.atomic(
        () -> {
          tree.set(stop.node().key, null);
        });
  }

  /** The same stop as it is now or, if it has gone, the first from its key on. */
  private @Nullable Stop<K, V> refresh(Stop<K, V> stop) {
    V value = stop.node().value();
    if (value == null || tree.clearings.get() != stop.clearings()) {
      return search(stop.node().key, true);
    }
    return value == stop.value() ? stop : new Stop<>(stop.node(), value, stop.clearings());
  }

  private @Nullable Stop<K, V> after(Stop<K, V> stop) {
    // Removal clears a node's link, so a link that is set was that of a node in the list.
    TreeNode<K, V> next = range.forward() == RIGHT ? stop.node().link(NEXT) : null;
    V value = next == null ? null : next.value();
    if (next == null || value == null || tree.clearings.get() != stop.clearings()) {
      return search(stop.node().key, false);
    }
    return range.isBeyond(tree, next.key, RIGHT) ? null : new Stop<>(next, value, stop.clearings());
  }

  @SuppressWarnings("NullAway") // a node in the tree has a value; a transaction may return null
  private @Nullable Stop<K, V> search(@Nullable K from, boolean inclusive) {
    return Stm.atomic(
        () -> {
          TreeNode<K, V> node = range.nearest(tree, from, inclusive, range.forward());
          return node == null ? null : new Stop<>(node, node.value(), tree.clearings.get());
        });
  }
}
