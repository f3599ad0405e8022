package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.TxCount;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * Makes a balanced tree of new nodes, by merging entries that arrive in ascending order with a
 * batch of further ones. Nothing is logged, since no other thread can reach the nodes yet.
 *
 * <p>Of equal keys it keeps the first, with the last one's value, as a series of puts would.
 */
final class TreeBuilder<K, V> {
  private final TxCount partition;
  private final Comparator<Object> order;
  private final EntryList<K, V> batch;

  /** The positions in the batch, by key. */
  private final Integer[] sorted;

  private int merged;
  private int count;
  private @Nullable TreeNode<K, V> first;
  private @Nullable TreeNode<K, V> last;

  /** The first node of the list that has no place in the tree yet. */
  private @Nullable TreeNode<K, V> unplaced;

  TreeBuilder(TxCount partition, Comparator<Object> order, EntryList<K, V> batch) {
    this.partition = partition;
    this.order = order;
    this.batch = batch;
    this.sorted = new Integer[batch.size()];
    Arrays.setAll(sorted, position -> position);
    Arrays.sort(sorted, (one, other) -> order.compare(batch.keyAt(one), batch.keyAt(other)));
    if (batch.size() == 1) {
      int unused = order.compare(batch.keyAt(0), batch.keyAt(0)); // it must be comparable too
    }
  }

  /** That of a tree whose every node splits the others in halves. */
  static int heightOf(int size) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(size);
  }

  /** Adds an entry whose key is higher than all that were passed before. */
  void add(K key, V value) {
    while (merged < sorted.length && order.compare(batch.keyAt(sorted[merged]), key) < 0) {
      appendFromBatch();
    }
    append(key, value);
  }

  /** Adds the rest of the batch, and returns the root. It may be called once. */
  @Nullable TreeNode<K, V> build() {
    while (merged < sorted.length) {
      appendFromBatch();
    }
    unplaced = first;
    return subtree(count);
  }

  @Nullable TreeNode<K, V> first() {
    return first;
  }

  int count() {
    return count;
  }

  private void appendFromBatch() {
    int position = sorted[merged++];
    append(batch.keyAt(position), batch.valueAt(position));
  }

  private void append(K key, V value) {
    V latest = value;
    while (merged < sorted.length && order.compare(batch.keyAt(sorted[merged]), key) == 0) {
      latest = batch.valueAt(sorted[merged++]);
    }
    TreeNode<K, V> node = new TreeNode<>(partition, key, latest, TreeNode.LEAF_RANK);
    if (last == null) {
      first = node;
    } else {
      last.initLink(NEXT, node);
    }
    last = node;
    count++;
  }

  private @Nullable TreeNode<K, V> subtree(int size) {
    if (size == 0) {
      return null;
    }
    TreeNode<K, V> left = subtree(size / 2);
    TreeNode<K, V> node = requireNonNull(unplaced);
    unplaced = node.peekLink(NEXT);
    node.initRank(heightOf(size));
    node.initLink(LEFT, left);
    node.initLink(RIGHT, subtree(size - size / 2 - 1));
    return node;
  }
}
