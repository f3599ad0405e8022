package io.txsync.collections;

import static io.txsync.collections.TreeNode.LEFT;
import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.UnloggedEdit;
import java.util.function.BiFunction;

/**
 * A tree's {@code replaceAll} outside a transaction. The function runs in a transaction that has
 * read only the tree's version, and its results wait in an array. If it never uses that
 * transaction, they are stored by one {@linkplain UnloggedEdit#tryOpenBulk bulk edit}. As soon as
 * it does, they are written in the transaction, which goes on with the rest of the range.
 */
final class RangeReplacement<K, V> {
  /** For fewer, a log takes less. */
  private static final int MIN_ENTRIES = 16;

  /**
   * Ends a transaction in which the function has not run, so that the call can start again with a
   * log. One in which it has is aborted first, which settles its hooks and interrupts.
   */
  private static final class Outdated extends RuntimeException {
    private static final long serialVersionUID = 1;

    Outdated() {
      super(null, null, false, false);
    }
  }

  private final NavigableTxMap<K, V> map;
  private final TreeStore<K, V> tree;
  private final UnloggedEdit edit;
  private final Object epoch;

  /** In the view's order. */
  private final TreeNode<K, V>[] nodes;

  private final V[] values;
  private boolean hasStarted;

  @SuppressWarnings({"unchecked", "rawtypes"}) // arrays of generic types
  private RangeReplacement(NavigableTxMap<K, V> map, UnloggedEdit edit, int count) {
    this.map = map;
    this.tree = map.tree();
    this.edit = edit;
    this.epoch = tree.epoch.get();
    this.nodes = new TreeNode[count];
    this.values = (V[]) new Object[count];
  }

  /** Replaces the values in one atomic step, or returns false and changes nothing. */
  static <K, V> boolean tryReplaceAll(
      NavigableTxMap<K, V> map, BiFunction<? super K, ? super V, ? extends V> function) {
    TreeStore<K, V> tree = map.tree();
    UnloggedEdit edit = UnloggedEdit.tryOpenBulk(tree.size);
    if (edit == null) {
      return false;
    }
    TreeStore.Found<K, V> first = map.range().find(tree, null, true, RIGHT);
    TreeStore.Found<K, V> last = map.range().find(tree, null, true, LEFT);
    if (first == null || last == null) {
      return false;
    }
    int count = count(edit, first.node(), last.node());
    return count >= MIN_ENTRIES
        && new RangeReplacement<>(map, edit, count).tryRun(first.node(), function);
  }

  /** Returns 0 if the list does not lead from one to the other, or no array could hold them. */
  private static <K, V> int count(UnloggedEdit edit, TreeNode<K, V> first, TreeNode<K, V> last) {
    TreeNode<K, V> node = first;
    for (int count = 1; node != null && count <= Table.MAX_LENGTH; count++) {
      if (node == last) {
        return count;
      }
      node = edit.follow(node, NEXT);
    }
    return 0;
  }

  private boolean tryRun(
      TreeNode<K, V> first, BiFunction<? super K, ? super V, ? extends V> function) {
    boolean ascends = map.range().forward() == RIGHT;
    TreeNode<K, V> node = first;
    for (int i = 0; i < nodes.length && node != null; i++) {
      nodes[ascends ? i : nodes.length - 1 - i] = node;
      node = edit.follow(node, NEXT);
    }
    try {
      if (!Stm.atomic(() -> compute(function))
          && !edit.tryApplyBulk(this::storeUnlogged, 0, tree.reservations)) {
        Stm.atomic(() -> storeLogged());
      }
      return true;
    } catch (Outdated outdated) {
      return false;
    }
  }

  /** Runs the function on each entry, and tells whether the transaction has the results. */
  private boolean compute(BiFunction<? super K, ? super V, ? extends V> function) {
    if (hasStarted) {
      throw new Outdated(); // a rerun needs the log, to conflict less or to wait for a change
    }
    hasStarted = true;
    OptimisticRead.keepRevocable(); // for as long as it may have to start again
    readVersion();
    for (int i = 0; i < nodes.length; i++) {
      V old = nodes[i].peekValue();
      if (!edit.validate()) {
        throw OptimisticRead.abort();
      }
      try {
        values[i] = requireNonNull(function.apply(nodes[i].key, requireNonNull(old)), "value");
      } catch (Throwable failure) {
        requireNoMissedResult(i); // which may be why it failed
        throw failure;
      }
      if (!OptimisticRead.hasMadeOnlyOneRead()) {
        requireNoMissedResult(i);
        for (int done = 0; done <= i; done++) {
          TreeBulkChanges.replaceValue(map, nodes[done], values[done], epoch);
        }
        map.tailMap(nodes[i].key, false).replaceAll(function);
        return true;
      }
    }
    return false;
  }

  /** Starts again if the function has used the tree while {@code results} were not in it. */
  private void requireNoMissedResult(int results) {
    if (results > 0
        && (OptimisticRead.hasReadAgain(tree.size) || tree.reservations.isWrittenSince(null))) {
      throw OptimisticRead.abort();
    }
  }

  private void storeUnlogged() {
    for (int i = 0; i < nodes.length; i++) {
      edit.setValue(nodes[i], values[i]);
    }
  }

  /** Spares the function a rerun if the obstacle was no write, but a snapshot or a reservation. */
  private void storeLogged() {
    readVersion();
    for (int i = 0; i < nodes.length; i++) {
      tree.reservations.declareWrite(nodes[i].key, 0);
      nodes[i].setValue(values[i]);
    }
  }

  /** Has the transaction depend on all that was read under the edit's stamp. */
  private void readVersion() {
    TreeNode<K, V> unused = tree.header.link(CellReader.UNLOGGED, NEXT);
    if (!edit.validate()) {
      throw new Outdated();
    }
  }
}
