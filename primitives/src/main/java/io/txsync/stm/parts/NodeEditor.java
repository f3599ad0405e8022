package io.txsync.stm.parts;

import org.jspecify.annotations.Nullable;

/**
 * The way in which a change reads and writes the {@link TxNode}s of one structure, so that one
 * algorithm serves both a transaction and an {@link UnloggedEdit}.
 */
public sealed class NodeEditor permits UnloggedEdit {
  /** Makes each access in the caller's transaction. */
  public static final NodeEditor LOGGED = new NodeEditor();

  /** As {@link #LOGGED}, but it reads links as {@link CellReader#UNLOGGED} does. */
  public static final NodeEditor BULK = new NodeEditor();

  NodeEditor() {}

  /** Returns a link for the search that comes before the change. */
  public <N> @Nullable N follow(TxNode<N, ?> node, int which) {
    return this == BULK ? node.link(CellReader.UNLOGGED, which) : node.link(which);
  }

  /** Returns link 0, 1 or 2. */
  public <N> @Nullable N link(TxNode<N, ?> node, int which) {
    return follow(node, which);
  }

  /** Sets link 0, 1 or 2. */
  public <N> void setLink(TxNode<N, ?> node, int which, @Nullable N target) {
    node.setLink(which, target);
  }

  /** Sets the value. */
  public <V> void setValue(TxNode<?, V> node, @Nullable V value) {
    node.setValue(value);
  }

  /** Returns the mark. */
  public int mark(TxNode<?, ?> node) {
    return node.mark();
  }

  /** Sets the mark. */
  public void setMark(TxNode<?, ?> node, int mark) {
    node.setMark(mark);
  }

  /** Changes the count that is the nodes' partition. */
  public void add(TxCount partition, int amount) {
    partition.add(amount);
  }
}
