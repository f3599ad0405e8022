package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.RIGHT;
import static io.txsync.collections.TreeStore.ANY;
import static io.txsync.collections.TreeStore.FAILED;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.NodeEditor;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.UnloggedEdit;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The changes to single keys of a {@link TreeStore}. Each is a search that fills a {@link
 * TreePath}, and then a change at its end, in a transaction or as an {@link UnloggedEdit}.
 */
final class TreeUpdates {
  /** With a pause that doubles after each, these outlast a rival's burst of calls. */
  private static final int UNLOGGED_TRIES = 8;

  private TreeUpdates() {}

  /**
   * In a transaction, maps {@code key} to {@code value}, or to nothing if that is null. Returns the
   * old value.
   */
  static <K, V> @Nullable V set(TreeStore<K, V> tree, K key, @Nullable V value) {
    return set(tree, new TreePath<>(NodeEditor.LOGGED), key, value);
  }

  /** As {@link #set(TreeStore, Object, Object)}, with a path that may have been used before. */
  static <K, V> @Nullable V set(
      TreeStore<K, V> tree, TreePath<K, V> path, K key, @Nullable V value) {
    tree.reservations.declareWrite(key, 0);
    path.clear();
    TreeNode<K, V> node = search(tree, path, key, value != null);
    V old = node == null ? null : node.value();
    change(tree, path, node, key, value);
    return old;
  }

  /**
   * Outside a transaction, does what {@link #set} would if the value is {@code expected}. Returns
   * the value that it found, or {@link TreeStore#FAILED}.
   */
  static <K, V> @Nullable Object trySetUnlogged(
      TreeStore<K, V> tree,
      K key,
      @Nullable Object expected,
      @Nullable V value,
      @Nullable Object ownReservation) {
    for (int tries = 1; tries <= UNLOGGED_TRIES; tries++) {
      long stamp = OptimisticRead.start(tree.size);
      if (stamp == OptimisticRead.NONE) {
        break;
      }
      try (UnloggedEdit edit = UnloggedEdit.open(tree.size, stamp)) {
        TreePath<K, V> toEnd =
            value != null && tree.expectsAppend ? seekEnd(tree, edit, key) : null;
        TreePath<K, V> path = toEnd != null ? toEnd : KeptPaths.toKey(edit);
        TreeNode<K, V> node = toEnd != null ? null : search(tree, path, key, value != null);
        V old = node == null ? null : node.peekValue();
        boolean changes = (expected == ANY || expected == old) && (old != null || value != null);
        if (changes
            ? edit.tryApply(
                () -> change(tree, path, node, key, value), tree.reservations, ownReservation)
            : edit.validate()) {
          return old;
        }
      }
      if (!OptimisticRead.backOff(tree.size, stamp, tries)) {
        break;
      }
    }
    return FAILED;
  }

  /**
   * Removes the first node of a range, going toward {@code side}. It does not search for the node's
   * own key, which the user may have changed. Needs no transaction.
   */
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  static <K, V> Map.@Nullable Entry<K, V> poll(TreeStore<K, V> tree, KeyRange<K> range, int side) {
    for (int tries = 1; tries <= UNLOGGED_TRIES; tries++) {
      long stamp = OptimisticRead.start(tree.size);
      if (stamp == OptimisticRead.NONE) {
        break;
      }
      try (UnloggedEdit edit = UnloggedEdit.open(tree.size, stamp)) {
        int start = TreeNode.opposite(side);
        TreePath<K, V> path =
            range.limit(start) == null
                ? KeptPaths.toEnd(edit, tree.header, start)
                : KeptPaths.toKey(edit);
        TreeNode<K, V> node = searchFirst(tree, path, range, side);
        if (node == null && edit.validate()) {
          return null;
        }
        if (node != null) {
          // Made first, so that nothing can fail once the node has gone.
          Map.Entry<K, V> entry = new SimpleImmutableEntry<>(node.key, node.peekValue());
          if (edit.tryApply(() -> unlink(tree, path, node), tree.reservations, null)) {
            return entry;
          }
        }
      }
      if (!OptimisticRead.backOff(tree.size, stamp, tries)) {
        break;
      }
    }
    return Stm.atomic(() -> pollInTransaction(tree, range, side));
  }

  private static <K, V> Map.@Nullable Entry<K, V> pollInTransaction(
      TreeStore<K, V> tree, KeyRange<K> range, int side) {
    TreePath<K, V> path = new TreePath<>(NodeEditor.LOGGED);
    TreeNode<K, V> node = searchFirst(tree, path, range, side);
    if (node == null) {
      return null;
    }
    Map.Entry<K, V> entry = new SimpleImmutableEntry<>(node.key, requireNonNull(node.value()));
    tree.reservations.declareWrite(node.key, 0);
    unlink(tree, path, node);
    return entry;
  }

  /**
   * In a transaction, removes a node even if the user has changed its key. If the node has gone, it
   * removes any other with that key. A new key, or a node that was dropped with a range, takes a
   * search of the whole tree.
   */
  static <K, V> void remove(TreeStore<K, V> tree, TreeNode<K, V> node) {
    if (node.value() != null && tree.nearest(CellReader.ORDINARY, node.key, true, RIGHT) != node) {
      TreePath<K, V> path = new TreePath<>(NodeEditor.LOGGED);
      if (path.seek(path.descend(tree.header, LEFT), node)) {
        tree.reservations.declareWrite(node.key, 0);
        unlink(tree, path, node);
        return;
      }
    }
    set(tree, node.key, null);
  }

  /** Returns the path to the place of a key that is above all others, or else null. */
  private static <K, V> @Nullable TreePath<K, V> seekEnd(
      TreeStore<K, V> tree, UnloggedEdit edit, K key) {
    TreePath<K, V> path = KeptPaths.toEnd(edit, tree.header, RIGHT);
    TreeNode<K, V> last = path.descendToEnd(tree.header, RIGHT);
    if (last != tree.header && tree.compare(key, last.key) > 0) {
      return path;
    }
    tree.expectsAppend = false;
    return null;
  }

  /** Goes down to the place of {@code key}, and returns the node that is there. */
  private static <K, V> @Nullable TreeNode<K, V> search(
      TreeStore<K, V> tree, TreePath<K, V> path, K key, boolean mayAdd) {
    TreeNode<K, V> node = path.descend(tree.header, LEFT);
    if (node == null && mayAdd) {
      int unused = tree.compare(key, key); // a key that cannot be compared must not become the root
    }
    while (node != null) {
      int order = tree.compare(key, node.key);
      if (order == 0) {
        return node;
      }
      node = order < 0 ? path.descend(node, LEFT) : path.descend(node, RIGHT);
    }
    return null;
  }

  /** Goes down to the place of a range's first node, and returns that, if there is one. */
  private static <K, V> @Nullable TreeNode<K, V> searchFirst(
      TreeStore<K, V> tree, TreePath<K, V> path, KeyRange<K> range, int side) {
    int start = TreeNode.opposite(side);
    K limit = range.limit(start);
    TreeNode<K, V> best =
        limit == null
            ? path.descendToEnd(tree.header, start)
            : searchFrom(tree, path, limit, range.isInclusive(start), side);
    if (best == tree.header || range.isBeyond(tree, best.key, side)) {
      return null;
    }
    path.backUpTo(best);
    return best;
  }

  /** Goes down past the first node from {@code limit} on, and returns that, or else the header. */
  private static <K, V> TreeNode<K, V> searchFrom(
      TreeStore<K, V> tree, TreePath<K, V> path, K limit, boolean inclusive, int side) {
    TreeNode<K, V> best = tree.header;
    TreeNode<K, V> node = path.descend(tree.header, LEFT);
    while (node != null) {
      int turn = tree.turnAt(node, limit, inclusive, side);
      best = turn == side ? best : node;
      if (turn == TreeStore.HERE) {
        path.push(node);
        break;
      }
      node = path.descend(node, turn);
    }
    return best;
  }

  private static <K, V> void change(
      TreeStore<K, V> tree,
      TreePath<K, V> path,
      @Nullable TreeNode<K, V> node,
      K key,
      @Nullable V value) {
    if (node != null && value != null) {
      // Even the same value is written, since a put publishes what was done to it.
      path.nodes.setValue(node, value);
    } else if (node != null) {
      unlink(tree, path, node);
    } else if (value != null) {
      TreeNode<K, V> added = new TreeNode<>(tree.size, key, value, TreeNode.LEAF_RANK);
      path.attach(added);
      if (!tree.expectsAppend && added.peekLink(TreeNode.NEXT) == null) {
        tree.expectsAppend = true;
      }
      path.nodes.add(tree.size, 1);
    }
  }

  private static <K, V> void unlink(
      TreeStore<K, V> tree, TreePath<K, V> path, TreeNode<K, V> node) {
    path.remove(node);
    path.nodes.add(tree.size, -1);
  }
}
