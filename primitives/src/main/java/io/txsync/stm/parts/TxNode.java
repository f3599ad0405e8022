package io.txsync.stm.parts;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * A node whose three links, value and mark are cells. It takes 40 bytes, where five separate cells
 * and their holder would take 192.
 *
 * @param <N> the subclass. It has no bound, which would cost each load of a link a second cast
 * @param <V> the type of the value
 */
@SuppressWarnings({"exports", "unchecked"}) // each word only ever holds its own type
public abstract class TxNode<N, V> extends Location.OfWideNode {
  static final int VALUE = 3;

  static {
    StackRoom.initialize(MethodHandles.lookup(), UnloggedEdit.class);
  }

  /** Starts out with null links, in the given partition. */
  @SuppressWarnings("this-escape") // the call only stores a field
  protected TxNode(TxCount partition, @Nullable V value, int mark) {
    super(partition, mark);
    RawMemory.storeRef(this, VALUE, value);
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
    RawMemory.storeRef(this, which, node);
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

  /** Returns the mark, a number from 0 to {@link #MAX_MARK}. */
  protected final int mark() {
    return (int) Accesses.readBits(this, MARK);
  }

  /** Sets the mark. */
  protected final void setMark(int mark) {
    Accesses.writeBits(this, MARK, mark);
  }

  /** Sets the mark's initial value, before the node has been used or shared. */
  protected final void initMark(int mark) {
    RawMemory.store(this, MARK, mark, null);
  }
}
