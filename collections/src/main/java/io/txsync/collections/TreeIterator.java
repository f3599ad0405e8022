package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.stm.parts.OptimisticRead.NONE;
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
 * can keep these fields in registers, where a store needs no barrier for the collector. For that it
 * must inline {@code hasNext}, whose compiled code has to stay below HotSpot's limit of 2,500
 * bytes. Each barrier takes over a hundred, so each reference field is stored in one place only.
 */
final class TreeIterator<K, V, E> extends Lookahead<TreeNode<K, V>, E> {
  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;

  /**
   * The last step that was not the usual one, if any. All but its cursor and its value still hold.
   * If it has a stamp, the way is up, and under that stamp the cursor is ahead and in the list.
   */
  private @Nullable TreeStep<K, V> step;

  /** The node last returned or, if the step is ahead, the one after it. Null beyond either end. */
  private @Nullable TreeNode<K, V> cursor;

  /** What the node last returned held at the time. */
  private @Nullable V value;

  TreeIterator(TreeStore<K, V> tree, KeyRange<K> range, BiFunction<K, V, E> element) {
    this.tree = tree;
    this.range = range;
    this.element = element;
  }

  /** The usual step is one more part of the optimistic read that the last other step began. */
  @Override
  @Nullable TreeNode<K, V> advance() {
    TreeStep<K, V> last = step;
    TreeNode<K, V> node = cursor;
    TreeNode<K, V> next = null;
    V present = null;
    if (node != null && last != null && last.stamp != NONE && OptimisticRead.isAllowed()) {
      present = node.peekValue();
      next = node.peekLink(NEXT);
      if (OptimisticRead.validate(tree.size, last.stamp)) {
        next = range.unlessAbove(tree, next);
      } else {
        present = null; // takes the other kind of step
      }
    }
    if (present == null) {
      boolean isAhead = last != null && last.isAhead;
      if (isAhead && node == null) {
        return null;
      }
      last = TreeStep.take(tree, range, node, isAhead, last == null ? TreeStore.ANY : last.epoch);
      // Its fields and not its accessors: an overflow between two calls would skip an element.
      step = last;
      node = last.node;
      next = last.cursor;
      present = last.value;
    }
    cursor = next;
    value = present;
    return node;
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
