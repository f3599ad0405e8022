package io.txsync.stm.parts;

import org.jspecify.annotations.Nullable;

/**
 * The way in which a change reads and writes the {@link TxNode}s of one structure, so that one
 * algorithm serves both a transaction and an {@link UnloggedEdit}.
 */
public sealed class NodeEditor permits UnloggedEdit {
  /** Makes each access in the caller's transaction. */
  public static final NodeEditor LOGGED = new NodeEditor();

  /** Deep enough for nearly every node of a tree of a few million. */
  static final int USUAL_DEPTH = 32;

  NodeEditor() {}

  /** Returns an array for the nodes that the search passes. It may hold old ones. */
  public Object[] newPath() {
    return new Object[USUAL_DEPTH];
  }

  /** As {@link #newPath}, for a search that goes straight toward end 0 or 1. */
  public Object[] pathToEnd(int end) {
    return newPath();
  }

  /** How many nodes at the start of {@link #pathToEnd} are known to be on that path now. */
  public int knownDepth(int end) {
    return 0;
  }

  /**
   * Called last in a change at an end, so that the next search there need not start at the top.
   *
   * @param depth how many nodes of its path the change has left in their places
   * @param sparesOtherEnd whether it has left all of the other end's path as it was
   */
  public void keepPath(int end, int depth, boolean sparesOtherEnd) {}

  /** Returns a link for the search that comes before the change. */
  public <N extends TxNode<N, ?>> @Nullable N follow(N node, int which) {
    return node.link(which);
  }

  /** Returns link 0, 1 or 2. */
  public <N extends TxNode<N, ?>> @Nullable N link(N node, int which) {
    return node.link(which);
  }

  /** Sets link 0, 1 or 2. */
  public <N extends TxNode<N, ?>> void setLink(N node, int which, @Nullable N target) {
    node.setLink(which, target);
  }

  /** Sets the value. */
  public <V> void setValue(TxNode<?, V> node, @Nullable V value) {
    node.setValue(value);
  }

  /** Returns the flag. */
  public boolean flag(TxNode<?, ?> node) {
    return node.flag();
  }

  /** Sets the flag. */
  public void setFlag(TxNode<?, ?> node, boolean flag) {
    node.setFlag(flag);
  }

  /** Changes the count that is the nodes' partition. */
  public void add(TxCount partition, int amount) {
    partition.add(amount);
  }
}
