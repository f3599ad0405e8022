package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Each step goes to the key that follows the last one at that moment. Upward it follows the list,
 * and needs no transaction. Downward, or from a node that has gone, it searches from the root.
 */
final class TreeIterator<K, V, E> extends Lookahead<TreeNode<K, V>, E> {
  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;
  private @Nullable TreeNode<K, V> last;

  /** What {@link #last} held when it was reached. */
  private @Nullable V value;

  /** The tree's count of clearings at that time. */
  private int clearings;

  TreeIterator(TreeStore<K, V> tree, KeyRange<K> range, BiFunction<K, V, E> element) {
    this.tree = tree;
    this.range = range;
    this.element = element;
  }

  @Override
  @Nullable TreeNode<K, V> advance() {
    if (last != null && range.forward() == RIGHT) {
      // Removal clears a node's link, so a link that is set was that of a node in the list.
      TreeNode<K, V> next = last.link(NEXT);
      V nextValue = next == null ? null : next.value();
      if (next != null && nextValue != null && tree.clearings.get() == clearings) {
        if (range.isBeyond(tree, next.key, RIGHT)) {
          return null;
        }
        last = next;
        value = nextValue;
        return next;
      }
    }
    return search();
  }

  @Override
  E elementAt(TreeNode<K, V> node) {
    return element.apply(node.key, requireNonNull(value));
  }

  @Override
  void removeAt(TreeNode<K, V> node) {
    Stm.atomic(
        () -> {
          tree.set(node.key, null);
        });
  }

  private @Nullable TreeNode<K, V> search() {
    K from = last == null ? null : last.key;
    Found<K, V> found =
        Stm.atomic(
            () -> {
              TreeNode<K, V> node = range.nearest(tree, from, false, range.forward());
              return new Found<>(node, node == null ? null : node.value(), tree.clearings.get());
            });
    last = found.node();
    value = found.value();
    clearings = found.clearings();
    return last;
  }

  private record Found<K, V>(@Nullable TreeNode<K, V> node, @Nullable V value, int clearings) {}
}
