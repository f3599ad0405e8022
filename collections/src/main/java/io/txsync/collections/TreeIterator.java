package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.OptimisticRead;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Upward, a step follows the list and needs no transaction. Downward, or from a node that has gone,
 * it searches from the root.
 *
 * <p>In a transaction, each step goes to the key that follows the last one at that moment. Outside
 * one, and in a map's function, it is chosen before the last one is handed out, as the JDK's
 * iterator does. Programs rely on that when they add a key just ahead, or change one that they have
 * removed.
 *
 * <p>A step is bound by its cache misses, which overlap with the next step's only if it is short.
 * So all but the usual one are in {@link TreeStep}, which is not given this object. Then the JIT
 * can keep these fields in registers, where a store needs no barrier for the collector.
 */
final class TreeIterator<K, V, E> extends Lookahead<TreeNode<K, V>, E> {
  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;

  /** The node last returned or, if {@link #isAhead}, the one after it. Null beyond either end. */
  private @Nullable TreeNode<K, V> cursor;

  private boolean isAhead;

  /** The tree's epoch at some time before the cursor was found. */
  private Object epoch = TreeStore.ANY;

  /** A stamp under which the cursor is ahead and in the list, if one is known and the way is up. */
  private long stamp = OptimisticRead.NONE;

  /** What the node last returned held at the time. */
  private @Nullable V value;

  TreeIterator(TreeStore<K, V> tree, KeyRange<K> range, BiFunction<K, V, E> element) {
    this.tree = tree;
    this.range = range;
    this.element = element;
  }

  /** The usual step is one optimistic read of the cursor. */
  @Override
  @Nullable TreeNode<K, V> advance() {
    TreeNode<K, V> node = cursor;
    if (isAhead && node == null) {
      return null;
    }
    if (node != null && stamp != OptimisticRead.NONE && OptimisticRead.start(tree.size) == stamp) {
      V present = node.peekValue();
      TreeNode<K, V> next = node.peekLink(NEXT);
      if (present != null && OptimisticRead.validate(tree.size, stamp)) {
        cursor = range.unlessAbove(tree, next);
        value = present;
        return node;
      }
    }
    TreeStep<K, V> step = TreeStep.take(tree, range, node, isAhead, epoch);
    // Its fields and not its accessors: an overflow between two calls would skip an element.
    cursor = step.cursor;
    isAhead = step.isAhead;
    epoch = step.epoch;
    stamp = step.stamp;
    value = step.value;
    return step.node;
  }

  @Override
  E elementAt(TreeNode<K, V> node) {
    return element.apply(node.key, requireNonNull(value));
  }

  @Override
  void removeAt(TreeNode<K, V> node) {
    Stm.atomic(() -> TreeUpdates.remove(tree, node));
  }
}
