package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.CellReader;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries in a range of a tree, in the range's direction, as elements of type {@code E}. */
final class TreeScan<K, V, E> implements Scannable<E> {
  private final TreeStore<K, V> tree;
  private final KeyRange<K> range;
  private final BiFunction<K, V, E> element;

  TreeScan(TreeStore<K, V> tree, KeyRange<K> range, BiFunction<K, V, E> element) {
    this.tree = tree;
    this.range = range;
    this.element = element;
  }

  @Override
  public @Nullable CellReader tryOpen() {
    return tree.size.peek() <= SMALL ? null : CellReader.tryOpen(tree.size);
  }

  @Override
  public boolean visit(CellReader reader, Predicate<? super E> visitor) {
    return visitEntries(reader, (key, value) -> visitor.test(element.apply(key, value)));
  }

  /** As {@link #visit}, but it makes no elements. */
  boolean visitEntries(CellReader reader, BiPredicate<K, V> visitor) {
    if (range.forward() == LEFT) {
      return visitDownward(reader, tree.header.link(reader, LEFT), visitor);
    }
    TreeNode<K, V> node = tree.nearest(reader, range.limit(LEFT), range.isInclusive(LEFT), RIGHT);
    while (node != null && !range.isBeyond(tree, node.key, RIGHT)) {
      if (!visitor.test(node.key, requireNonNull(node.value(reader)))) {
        return false;
      }
      node = node.link(reader, NEXT);
    }
    return true;
  }

  /** The list runs only upward, so this follows the tree. */
  private boolean visitDownward(
      CellReader reader, @Nullable TreeNode<K, V> node, BiPredicate<K, V> visitor) {
    if (node == null) {
      return true;
    }
    boolean tooHigh = range.isBeyond(tree, node.key, RIGHT);
    boolean tooLow = range.isBeyond(tree, node.key, LEFT);
    return (tooHigh || visitDownward(reader, node.link(reader, RIGHT), visitor))
        && (tooHigh || tooLow || visitor.test(node.key, requireNonNull(node.value(reader))))
        && (tooLow || visitDownward(reader, node.link(reader, LEFT), visitor));
  }
}
