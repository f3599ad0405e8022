package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.RIGHT;

import io.txsync.stm.parts.UnloggedEdit;
import org.jspecify.annotations.Nullable;

/**
 * The paths that a thread reuses from one {@link UnloggedEdit} to the next. Those to the two ends
 * keep their ancestors, so that a series of appends and polls need not start from the root. A
 * change at one end moves a node of the other's path only if it replaces the root.
 *
 * <p>Each is made when it is first needed, since a virtual thread reuses nothing.
 */
final class KeptPaths<K, V> {
  private @Nullable TreePath<K, V> toKey;
  private @Nullable TreePath<K, V> toFirst;
  private @Nullable TreePath<K, V> toLast;

  /** The root through which the paths to the ends lead, or null if they are out of date. */
  private @Nullable TreeNode<K, V> root;

  private KeptPaths() {}

  /** Returns an empty path. */
  static <K, V> TreePath<K, V> toKey(UnloggedEdit edit) {
    KeptPaths<K, V> kept = of(edit);
    kept.root = null;
    if (kept.toKey == null) {
      kept.toKey = new TreePath<>(edit);
    }
    kept.toKey.clear();
    return kept.toKey;
  }

  /** Returns a path for {@link TreePath#descendToEnd}. */
  static <K, V> TreePath<K, V> toEnd(UnloggedEdit edit, TreeNode<K, V> header, int side) {
    KeptPaths<K, V> kept = of(edit);
    TreeNode<K, V> root = header.peekLink(LEFT);
    if (root == null || root != kept.root || !edit.isKeptCurrent()) {
      clear(kept.toFirst);
      clear(kept.toLast);
      kept.root = root;
      edit.markKeptCurrent();
    }
    if (side == RIGHT) {
      if (kept.toLast == null) {
        kept.toLast = new TreePath<>(edit);
      }
      return kept.toLast;
    }
    if (kept.toFirst == null) {
      kept.toFirst = new TreePath<>(edit);
    }
    return kept.toFirst;
  }

  @SuppressWarnings("unchecked") // nodes of other types are in it only while it is out of date
  private static <K, V> KeptPaths<K, V> of(UnloggedEdit edit) {
    KeptPaths<K, V> kept = (KeptPaths<K, V>) edit.kept();
    if (kept == null) {
      kept = new KeptPaths<>();
      edit.keep(kept);
    }
    return kept;
  }

  private static void clear(@Nullable TreePath<?, ?> path) {
    if (path != null) {
      path.clear();
    }
  }
}
