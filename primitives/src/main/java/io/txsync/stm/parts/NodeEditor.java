package io.txsync.stm.parts;

import io.txsync.stm.engine.Location;
import io.txsync.stm.runtime.Accesses;
import org.jspecify.annotations.Nullable;

/**
 * The way in which a change reads and writes the {@link TxNode}s of one structure, so that one
 * algorithm serves both a transaction and an {@link UnloggedEdit}.
 */
@SuppressWarnings("unchecked") // each word only ever holds its own type
public sealed class NodeEditor permits UnloggedEdit {
  /** Makes each access in the caller's transaction. */
  public static final NodeEditor LOGGED = new NodeEditor();

  NodeEditor() {}

  /** Returns a link for the search that comes before the change. */
  public <N extends TxNode<N, ?>> @Nullable N follow(N node, int which) {
    return node.link(which);
  }

  /** Returns link 0, 1 or 2. */
  public final <N extends TxNode<N, ?>> @Nullable N link(N node, int which) {
    return (N) readRef(node, which);
  }

  /** Sets link 0, 1 or 2. */
  public final <N extends TxNode<N, ?>> void setLink(N node, int which, @Nullable N target) {
    write(node, which, 0, target);
  }

  /** Sets the value. */
  public final <V> void setValue(TxNode<?, V> node, @Nullable V value) {
    write(node, TxNode.VALUE, 0, value);
  }

  /** Returns the flag. */
  public final boolean flag(TxNode<?, ?> node) {
    return readBits(node, Location.OfNode.MARK) != 0;
  }

  /** Sets the flag. */
  public final void setFlag(TxNode<?, ?> node, boolean flag) {
    write(node, Location.OfNode.MARK, flag ? 1 : 0, null);
  }

  /** Changes the count that is the nodes' partition. */
  public void add(TxCount partition, int amount) {
    partition.add(amount);
  }

  @Nullable Object readRef(TxNode<?, ?> node, int index) {
    return Accesses.readRef(node, index);
  }

  long readBits(TxNode<?, ?> node, int index) {
    return Accesses.readBits(node, index);
  }

  void write(TxNode<?, ?> node, int index, int bits, @Nullable Object ref) {
    if (index == Location.OfNode.MARK) {
      Accesses.writeBits(node, index, bits);
    } else {
      Accesses.writeRef(node, index, ref);
    }
  }
}
