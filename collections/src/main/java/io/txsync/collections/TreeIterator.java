package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.collections.TreeStore.Found;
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
 */
final class TreeIterator<K, V, E> extends Lookahead<TreeNode<K, V>, E> {
  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;

  /** The node last returned or, if {@link #isAhead}, the one after it. Null beyond either end. */
  private @Nullable TreeNode<K, V> cursor;

  private boolean isAhead;

  /** The tree's count of clearings at some time before the cursor was found. */
  private int clearings;

  /** A stamp under which the tree still had that count, if one is known. */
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
    if (isAhead && node != null && range.forward() == RIGHT) {
      long now = OptimisticRead.start(tree.size);
      if (now != OptimisticRead.NONE && (now == stamp || tree.clearings.get() == clearings)) {
        V present = node.peekValue();
        TreeNode<K, V> next = node.peekLink(NEXT);
        if (present != null && OptimisticRead.validate(tree.size, now)) {
          cursor = withinRange(next);
          stamp = now;
          value = present;
          return node;
        }
      }
    }
    return advanceByCells();
  }

  @Override
  E elementAt(TreeNode<K, V> node) {
    return element.apply(node.key, requireNonNull(value));
  }

  @Override
  void removeAt(TreeNode<K, V> node) {
    Stm.atomic(() -> TreeUpdates.remove(tree, node));
  }

  /** Changes no field until the comparator has had its last chance to throw. */
  private @Nullable TreeNode<K, V> advanceByCells() {
    int clearingsBefore = tree.clearings.get();
    Found<K, V> found;
    if (cursor == null) {
      found = search(null, false);
    } else {
      found = isAhead ? refresh(cursor) : after(cursor, clearings);
    }
    boolean looksAhead = found == null || !OptimisticRead.areReadsLogged();
    Found<K, V> next = found != null && looksAhead ? after(found.node(), clearingsBefore) : found;
    cursor = next == null ? null : next.node();
    isAhead = looksAhead;
    clearings = clearingsBefore;
    stamp = OptimisticRead.NONE;
    value = found == null ? null : found.value();
    return found == null ? null : found.node();
  }

  /** The same node as it is now or, if it has gone, the first from its key on. */
  private @Nullable Found<K, V> refresh(TreeNode<K, V> node) {
    V present = node.value();
    return present == null || tree.clearings.get() != clearings
        ? search(node.key, true)
        : new Found<>(node, present);
  }

  private @Nullable Found<K, V> after(TreeNode<K, V> node, int clearingsBefore) {
    if (range.forward() != RIGHT) {
      return search(node.key, false);
    }
    // Removal clears a node's link and its value, so if either is set, the link was a true one.
    TreeNode<K, V> next = node.link(NEXT);
    V present = next == null ? node.value() : next.value();
    if (present == null || tree.clearings.get() != clearingsBefore) {
      return search(node.key, false);
    }
    next = withinRange(next);
    return next == null ? null : new Found<>(next, present);
  }

  private @Nullable TreeNode<K, V> withinRange(@Nullable TreeNode<K, V> node) {
    return node == null || range.isBeyond(tree, node.key, RIGHT) ? null : node;
  }

  private @Nullable Found<K, V> search(@Nullable K from, boolean inclusive) {
    return range.find(tree, from, inclusive, range.forward());
  }
}
