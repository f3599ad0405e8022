package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEAF_RANK;
import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeNode.opposite;
import static io.txsync.collections.TreeNode.rankOf;

import io.txsync.stm.parts.UnloggedEdit;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A tree's {@code putAll} outside a transaction, as one {@linkplain UnloggedEdit#tryOpenBulk bulk
 * edit}.
 *
 * <pre>
 * plan   make and sort the nodes; find each one's place; make a subtree of those that share one
 * merge  under the lock: hang each subtree in its place, and join the sides of each node above it
 * </pre>
 *
 * <p>A <em>place</em> is the position of a node or of a missing child, numbered in ascending order
 * as if the tree were complete. So the merge finds its way by numbers, and calls no comparator. It
 * rotates only on its way back up, when it has finished with the places below.
 */
final class TreeMerge<K, V> {
  /** For fewer, the check for stack room takes longer than a log. */
  static final int MIN_ENTRIES = 16;

  /** The root's place. A child's differs from its parent's by half of that one's lowest bit. */
  private static final long ROOT = 1L << 62;

  /** Places run out below this depth, which takes some 2^43 insertions to reach. */
  private static final int MAX_RANK = 62;

  private final TreeStore<K, V> tree;
  private final UnloggedEdit edit;

  /**
   * First a new node for each entry. Then, for each of {@link #places}, the subtree that goes
   * there, or a node with the new value for the one that is there.
   */
  private final TreeNode<K, V>[] batch;

  /** Ascending. The first {@link #placeCount} are in use. */
  private final long[] places;

  private int placeCount;
  private int added;
  private boolean hasMerged;

  @SuppressWarnings({"unchecked", "rawtypes"}) // an array of a generic type
  private TreeMerge(TreeStore<K, V> tree, UnloggedEdit edit, EntryList<K, V> entries) {
    this.tree = tree;
    this.edit = edit;
    this.batch = new TreeNode[entries.size()];
    this.places = new long[entries.size()];
    for (int i = 0; i < batch.length; i++) {
      batch[i] = new TreeNode<>(tree.size, entries.keyAt(i), entries.valueAt(i), LEAF_RANK);
    }
  }

  /** As {@link TxMap#trySetAll}. */
  static <K, V> boolean tryPutAll(
      TreeStore<K, V> tree, EntryList<K, V> entries, BooleanSupplier isSourceCurrent) {
    UnloggedEdit edit = tree.reservations.isEmpty() ? UnloggedEdit.tryOpenBulk(tree.size) : null;
    return edit != null && new TreeMerge<>(tree, edit, entries).tryRun(isSourceCurrent);
  }

  private boolean tryRun(BooleanSupplier isSourceCurrent) {
    int rank = rankOf(edit, edit.follow(tree.header, LEFT));
    // The calls nest no deeper than the merged tree's rank, which is at most this.
    int depth = rank + TreeBuilder.heightOf(batch.length);
    return rank <= MAX_RANK
        && trySort()
        && tryPlan(dropDuplicates())
        && edit.tryApplyBulk(() -> mergeIf(isSourceCurrent), depth, tree.reservations)
        && hasMerged;
  }

  private boolean trySort() {
    try {
      Arrays.sort(batch, (one, other) -> tree.compare(one.key, other.key));
      return true;
    } catch (IllegalArgumentException refused) {
      return false; // single puts tolerate a comparator that never returns 0; a sort may not
    }
  }

  /** Of equal keys, keeps the first with the last one's value. Returns how many keys are left. */
  private int dropDuplicates() {
    int count = 1;
    for (int i = 1; i < batch.length; i++) {
      if (tree.compare(batch[i].key, batch[count - 1].key) == 0) {
        edit.setValue(batch[count - 1], batch[i].peekValue());
      } else {
        batch[count++] = batch[i];
      }
    }
    return count;
  }

  private boolean tryPlan(int count) {
    for (int from = 0; from < count; ) {
      from = planPlace(from, count);
      // Only an inconsistent comparator gives places out of order.
      if (!edit.validate()
          || (placeCount > 1 && places[placeCount - 1] <= places[placeCount - 2])) {
        return false;
      }
    }
    return true;
  }

  /** Adds the place of the node at {@code from}, and returns the first that has another. */
  private int planPlace(int from, int count) {
    long place = ROOT;
    TreeNode<K, V> higher = null;
    TreeNode<K, V> node = edit.follow(tree.header, LEFT);
    while (node != null) {
      int order = tree.compare(batch[from].key, node.key);
      if (order == 0) {
        break;
      }
      int side = order < 0 ? LEFT : RIGHT;
      higher = side == LEFT ? node : higher;
      place = childOf(place, side);
      node = edit.follow(node, side);
    }
    int to = from + 1;
    if (node == null) {
      while (to < count && (higher == null || tree.compare(batch[to].key, higher.key) < 0)) {
        batch[to - 1].initLink(NEXT, batch[to]);
        to++;
      }
      batch[to - 1].initLink(NEXT, higher);
      added += to - from;
    }
    batch[placeCount] = subtree(from, to);
    places[placeCount++] = place;
    return to;
  }

  private TreeNode<K, V> subtree(int from, int to) {
    int middle = (from + to) >>> 1;
    TreeNode<K, V> node = batch[middle];
    node.initRank(TreeBuilder.heightOf(to - from));
    node.initLink(LEFT, from == middle ? null : subtree(from, middle));
    node.initLink(RIGHT, middle + 1 == to ? null : subtree(middle + 1, to));
    return node;
  }

  // The methods from here on run under the lock.

  private void mergeIf(BooleanSupplier isSourceCurrent) {
    if (isSourceCurrent.getAsBoolean()) {
      TreeNode<K, V> header = tree.header;
      edit.setLink(header, LEFT, merge(edit.link(header, LEFT), ROOT, header, 0, placeCount));
      edit.add(tree.size, added);
      hasMerged = true;
    }
  }

  /**
   * Makes the changes from {@code from} to {@code to}, which are all in the subtree at {@code
   * place}, and returns its new root.
   *
   * @param lower the node that comes before the subtree in the list
   */
  private @Nullable TreeNode<K, V> merge(
      @Nullable TreeNode<K, V> node, long place, TreeNode<K, V> lower, int from, int to) {
    if (from == to) {
      return node;
    }
    if (node == null) {
      edit.setLink(lower, NEXT, firstOf(batch[from]));
      return batch[from];
    }
    int split = from;
    while (split < to && places[split] < place) {
      split++;
    }
    TreeNode<K, V> left = merge(edit.link(node, LEFT), childOf(place, LEFT), lower, from, split);
    if (split < to && places[split] == place) {
      edit.setValue(node, batch[split++].peekValue());
    }
    TreeNode<K, V> right = merge(edit.link(node, RIGHT), childOf(place, RIGHT), node, split, to);
    int side = rankOf(edit, left) > rankOf(edit, right) ? LEFT : RIGHT;
    TreeNode<K, V> tall = side == LEFT ? left : right;
    if (rankOf(edit, tall) >= edit.mark(node)) {
      return join(node, side, tall, side == LEFT ? right : left);
    }
    relink(node, LEFT, left);
    relink(node, RIGHT, right);
    return node;
  }

  /**
   * Returns a tree of {@code node}, with {@code tall} on one side of it and {@code low} on the
   * other. The node goes down the near edge of the tall tree to the low one's rank, and those above
   * it are promoted or rotated as after an insertion.
   */
  private TreeNode<K, V> join(
      TreeNode<K, V> node, int side, @Nullable TreeNode<K, V> tall, @Nullable TreeNode<K, V> low) {
    int near = opposite(side);
    int rank = rankOf(edit, tall);
    int lowRank = rankOf(edit, low);
    if (tall == null || rank <= lowRank + 1) {
      relink(node, side, tall);
      relink(node, near, low);
      edit.setMark(node, (rank > lowRank ? rank : lowRank) + 1);
      return node;
    }
    TreeNode<K, V> child = join(node, side, edit.link(tall, near), low);
    relink(tall, near, child);
    if (edit.mark(child) == rank) {
      if (rankOf(edit, edit.link(tall, side)) < rank - 1) {
        return TreeNode.restructure(edit, tall, child, near, rank);
      }
      edit.setMark(tall, rank + 1);
    }
    return tall;
  }

  /** Most links stay as they are, and a store would cost the collector's barrier. */
  private void relink(TreeNode<K, V> node, int side, @Nullable TreeNode<K, V> child) {
    if (edit.link(node, side) != child) {
      edit.setLink(node, side, child);
    }
  }

  private TreeNode<K, V> firstOf(TreeNode<K, V> subtree) {
    TreeNode<K, V> first = subtree;
    for (TreeNode<K, V> node = subtree; node != null; node = edit.link(node, LEFT)) {
      first = node;
    }
    return first;
  }

  private static long childOf(long place, int side) {
    long step = (place & -place) / 2;
    return side == LEFT ? place - step : place + step;
  }
}
