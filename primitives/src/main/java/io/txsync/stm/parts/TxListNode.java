package io.txsync.stm.parts;

import static java.util.Objects.requireNonNull;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.runtime.Accesses;
import org.jspecify.annotations.Nullable;

/**
 * A node of a doubly linked list, whose two links and value are cells: 32 bytes, where three
 * separate cells and their holder would take 120. The list's count is the partition of them all.
 *
 * @param <V> the type of the value
 */
@SuppressWarnings({"exports", "unchecked"}) // each word only ever holds its own type
public final class TxListNode<V> extends Location.OfNode {
  private static final int VALUE = 2;

  /** Starts out with null links. */
  public TxListNode(TxCount count, @Nullable V value) {
    super(count, 0);
    RawMemory.storeRef(this, VALUE, value);
  }

  private TxListNode(
      TxCount count, TxListNode<V> before, V value, TxListNode<V> after, long stamp) {
    super(count, before, after, value, (int) stamp);
  }

  /** Returns link 0 or 1. */
  public @Nullable TxListNode<V> link(int which) {
    return (TxListNode<V>) Accesses.readRef(this, which);
  }

  /** As {@link #link(int)}, through {@code reader}. */
  public @Nullable TxListNode<V> link(CellReader reader, int which) {
    return (TxListNode<V>) reader.readRef(this, which);
  }

  /** Sets link 0 or 1. */
  public void setLink(int which, TxListNode<V> node) {
    Accesses.writeRef(this, which, node);
  }

  /** Sets a link's initial value, before the node has been used or shared. */
  public void initLink(int which, @Nullable TxListNode<V> node) {
    RawMemory.storeRef(this, which, node);
  }

  /** Returns the value. */
  public @Nullable V value() {
    return (V) Accesses.readRef(this, VALUE);
  }

  /** As {@link #value()}, through {@code reader}. */
  public @Nullable V value(CellReader reader) {
    return (V) reader.readRef(this, VALUE);
  }

  /** Sets the value. */
  public void setValue(@Nullable V value) {
    Accesses.writeRef(this, VALUE, value);
  }

  /** Reads a link as part of an {@link OptimisticRead}. */
  public @Nullable TxListNode<V> peekLink(int which) {
    return (TxListNode<V>) RawMemory.loadRef(this, which);
  }

  /**
   * Ends an {@link OptimisticRead} by putting a new node between two neighbours, and adding one to
   * {@code count}. Link 0 leads back, and link 1 on. Fails if the stamp is not valid, and may
   * otherwise.
   */
  public static <V> boolean tryInsert(
      TxCount count, long stamp, TxListNode<V> before, V value, TxListNode<V> after) {
    TxListNode<V> node = new TxListNode<>(count, before, value, after, stamp);
    return Accesses.tryWrite(
        count,
        0,
        stamp,
        () -> {
          RawMemory.storeAndAdd(after, node, before, node, null, null, count, 1);
          return true;
        });
  }

  /**
   * The reverse of {@link #tryInsert}, for the node at this sentinel's link {@code which}, unless
   * that is the other sentinel. Returns its value, or null on failure. If the stack has room, it
   * also points that node's link {@code which} at the node itself.
   *
   * <p>Each test here adds to the compiled code of a poll, which HotSpot inlines only below 2,500
   * bytes. So it leaves to the stamp whatever that can catch.
   */
  public @Nullable V tryRemoveNeighbour(TxCount count, long stamp, int which) {
    TxListNode<V> node = requireNonNull(peekLink(which));
    TxListNode<V> beyond = node.peekLink(which);
    if (beyond == null) {
      return null;
    }
    V value = (V) RawMemory.loadRef(node, VALUE);
    TxListNode<V> before = which == 0 ? beyond : this;
    TxListNode<V> after = which == 0 ? this : beyond;
    boolean removed =
        Accesses.tryWrite(
            count,
            0,
            stamp,
            () -> {
              RawMemory.storeAndAdd(after, before, before, after, node, null, count, -1);
              try {
                RawMemory.storeRef(node, which, node);
              } catch (StackOverflowError noRoom) {
                // The removal stands. The node keeps its links, as one from the middle does.
              }
              return true;
            });
    return removed ? value : null;
  }
}
