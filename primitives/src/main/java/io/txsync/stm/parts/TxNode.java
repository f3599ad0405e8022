package io.txsync.stm.parts;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * A node whose three links, value and flag are cells. It takes 40 bytes, where five separate cells
 * and their holder would take 192.
 *
 * @param <N> the subclass
 * @param <V> the type of the value
 */
@SuppressWarnings({"exports", "unchecked"}) // each word only ever holds its own type
public abstract class TxNode<N extends TxNode<N, V>, V> extends Location.OfWideNode {
  static final int VALUE = 3;

  static {
    StackRoom.initialize(MethodHandles.lookup(), UnloggedEdit.class);
  }

  /** Starts out with null links, in the given partition. */
  @SuppressWarnings("this-escape") // the call only stores a field
  protected TxNode(TxCount partition, @Nullable V value, boolean flag) {
    super(partition, flag);
    RawMemory.store(this, VALUE, 0, value);
  }

  /** Returns link 0, 1 or 2. */
  public final @Nullable N link(int which) {
    return (N) Accesses.readRef(this, which);
  }

  /** As {@link #link(int)}, through {@code reader}. */
  public final @Nullable N link(CellReader reader, int which) {
    return (N) reader.readRef(this, which);
  }

  /** Sets link 0, 1 or 2. */
  public final void setLink(int which, @Nullable N node) {
    Accesses.writeRef(this, which, node);
  }

  /** Sets a link's initial value, before the node has been used or shared. */
  public final void initLink(int which, @Nullable N node) {
    RawMemory.store(this, which, 0, node);
  }

  /** Reads a link as part of an {@link OptimisticRead}. */
  public final @Nullable N peekLink(int which) {
    return (N) RawMemory.loadRef(this, which);
  }

  /** Reads the value as part of an {@link OptimisticRead}. */
  public final @Nullable V peekValue() {
    return (V) RawMemory.loadRef(this, VALUE);
  }

  /** Returns the value. */
  public final @Nullable V value() {
    return (V) Accesses.readRef(this, VALUE);
  }

  /** As {@link #value()}, through {@code reader}. */
  public final @Nullable V value(CellReader reader) {
    return (V) reader.readRef(this, VALUE);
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

  /** Sets the flag's initial value, before the node has been used or shared. */
  protected final void initFlag(boolean flag) {
    RawMemory.store(this, MARK, flag ? 1 : 0, null);
  }
}
