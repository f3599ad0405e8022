package io.txsync.stm.parts;

import io.txsync.stm.engine.Accesses;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Splices;
import org.jspecify.annotations.Nullable;

/**
 * A node whose three links, value and flag are cells. It takes 32 bytes, where five separate cells
 * and their holder would take 152.
 *
 * @param <N> the subclass
 * @param <V> the type of the value
 */
@SuppressWarnings({"exports", "unchecked"}) // each word only ever holds its own type
public abstract class TxNode<N extends TxNode<N, V>, V> extends Location.OfNode {
  private static final int VALUE = 3;

  /** Starts out with null links. */
  @SuppressWarnings("this-escape") // initialize is final, and only stores a field
  protected TxNode(@Nullable V value, boolean flag) {
    super((byte) (flag ? 1 : 0));
    initialize(VALUE, value);
  }

  /** Returns link 0, 1 or 2. */
  public final @Nullable N link(int which) {
    return (N) Accesses.readRef(this, which);
  }

  /** Sets link 0, 1 or 2. */
  public final void setLink(int which, @Nullable N node) {
    Accesses.writeRef(this, which, node);
  }

  /** Sets a link's initial value, before the node has been used or shared. */
  public final void initLink(int which, @Nullable N node) {
    initialize(which, node);
  }

  /** Reads a link as part of a {@link Glance}. */
  public final @Nullable N peekLink(int which) {
    return (N) RawMemory.loadRef(this, which);
  }

  /** Reads the value as part of a {@link Glance}. */
  public final @Nullable V peekValue() {
    return (V) RawMemory.loadRef(this, VALUE);
  }

  /**
   * Ends a {@link Glance} by putting this new node between its links 0 and 1, as their links 1 and
   * 0, and adding one to {@code count}. Fails if the glance is not valid, and may otherwise.
   */
  public final boolean tryJoinList(long stamp, TxCount count) {
    return Splices.trySplice(stamp, this, Splices.JOINS, count);
  }

  /**
   * The reverse of {@link #tryJoinList}. It also clears the value, and points link {@code loop} at
   * this node.
   */
  public final boolean tryLeaveList(long stamp, int loop, TxCount count) {
    return Splices.trySplice(stamp, this, loop, count);
  }

  /** Returns the value. */
  public final @Nullable V value() {
    return (V) Accesses.readRef(this, VALUE);
  }

  /** Sets the value. */
  public final void setValue(@Nullable V value) {
    Accesses.writeRef(this, VALUE, value);
  }

  /** Returns the flag. */
  protected final boolean flag() {
    return Accesses.readBits(this, MARK) != 0;
  }

  /** Sets the flag. */
  protected final void setFlag(boolean flag) {
    Accesses.writeBits(this, MARK, flag ? 1 : 0);
  }
}
