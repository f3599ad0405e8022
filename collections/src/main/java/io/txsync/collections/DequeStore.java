package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxListNode;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The doubly linked list behind {@link TxDeque}, with a sentinel at each end. Work at one end reads
 * nothing of the other, and of the size only whether it is below the capacity. The whole list is
 * one partition.
 *
 * <p>A node that has been removed has a null value. An iterator may be standing on it, so it keeps
 * its links; but the inward link of one that was taken from an end points to itself, meaning "go on
 * from that end", so that it keeps no later node alive.
 *
 * <p>Methods that change the list must be called in a transaction, unless their names end in
 * "Unlogged".
 */
final class DequeStore<E> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** An end of the list, and the link that points toward it. */
  static final int FRONT = 0;

  static final int BACK = 1;

  final transient int capacity;
  final transient TxCount size;

  private final transient TxListNode<E> front;
  private final transient TxListNode<E> back;

  /** Makes the elements the cells' initial values, which no rollback can take away. */
  DequeStore(int capacity, List<E> elements) {
    this.capacity = capacity;
    this.size = new TxCount(elements.size());
    this.front = new TxListNode<>(size, null);
    this.back = new TxListNode<>(size, null);
    TxListNode<E> last = front;
    for (E element : elements) {
      TxListNode<E> node = new TxListNode<>(size, requireNonNull(element, "element"));
      join(last, node);
      last = node;
    }
    join(last, back);
  }

  static int opposite(int end) {
    return FRONT + BACK - end;
  }

  TxListNode<E> sentinel(int end) {
    return end == FRONT ? front : back;
  }

  @Nullable E peek(int end) {
    return neighbour(sentinel(end), opposite(end)).value();
  }

  /** Adds an element if there is room. */
  boolean offer(int end, E element) {
    boolean hasRoom = size.isBelow(capacity);
    if (hasRoom) {
      push(end, element);
    }
    return hasRoom;
  }

  /** Adds an element, whatever the capacity. */
  void push(int end, E element) {
    int inward = opposite(end);
    TxListNode<E> outer = sentinel(end);
    TxListNode<E> inner = neighbour(outer, inward);
    TxListNode<E> node = newLink(element, end, inner);
    outer.setLink(inward, node);
    inner.setLink(end, node);
    size.add(1);
  }

  @Nullable E poll(int end) {
    int inward = opposite(end);
    TxListNode<E> outer = sentinel(end);
    TxListNode<E> node = neighbour(outer, inward);
    if (node == sentinel(inward)) {
      return null;
    }
    E element = node.value();
    TxListNode<E> inner = neighbour(node, inward);
    outer.setLink(inward, inner);
    inner.setLink(end, outer);
    node.setLink(inward, node);
    node.setValue(null);
    size.add(-1);
    return element;
  }

  /** As {@link #offer}, without the cost of a transaction. It may fail though there is room. */
  boolean tryOfferUnlogged(int end, E element) {
    long stamp = OptimisticRead.start(size);
    return stamp != OptimisticRead.NONE
        && size.peek() < capacity
        && newLink(element, end, sentinel(end).peekLink(opposite(end))).tryJoin(size, stamp);
  }

  /** As {@link #poll}, without the cost of a transaction. It may fail though there are elements. */
  @Nullable E tryPollUnlogged(int end) {
    long stamp = OptimisticRead.start(size);
    if (stamp == OptimisticRead.NONE) {
      return null;
    }
    int inward = opposite(end);
    TxListNode<E> node = sentinel(end).peekLink(inward);
    E element = node == null ? null : node.peekValue(); // the other sentinel has none
    return node != null && element != null && node.tryLeave(size, stamp, inward) ? element : null;
  }

  /** Removes and returns the first {@code count} elements, or all if there are fewer. */
  List<E> pollFront(int count) {
    List<E> taken = new ArrayList<>();
    while (taken.size() < count) {
      E element = poll(FRONT);
      if (element == null) {
        break;
      }
      taken.add(element);
    }
    return taken;
  }

  /** Returns something for each node, from front to back. Needs a transaction. */
  <T> List<T> scan(Function<TxListNode<E>, T> function) {
    List<T> results = new ArrayList<>();
    for (TxListNode<E> node = step(front, BACK); node != null; node = step(node, BACK)) {
      results.add(function.apply(node));
    }
    return results;
  }

  /** Removes a node, unless it has been removed already. */
  void remove(TxListNode<E> node) {
    if (node.value() == null) {
      return;
    }
    TxListNode<E> before = neighbour(node, FRONT);
    TxListNode<E> after = neighbour(node, BACK);
    if (before == front || after == back) {
      poll(before == front ? FRONT : BACK);
    } else {
      before.setLink(BACK, after);
      after.setLink(FRONT, before);
      node.setValue(null);
      size.add(-1);
    }
  }

  /**
   * Returns the neighbour of any node but the sentinel at {@code end}, or null if it is that
   * sentinel. If the node has been removed, the neighbour may have been too.
   */
  @Nullable TxListNode<E> step(TxListNode<E> node, int end) {
    TxListNode<E> next = neighbour(node, end);
    if (next == node) {
      next = neighbour(sentinel(opposite(end)), end);
    }
    return next == sentinel(end) ? null : next;
  }

  private TxListNode<E> newLink(E element, int end, @Nullable TxListNode<E> inner) {
    TxListNode<E> node = new TxListNode<>(size, element);
    node.initLink(end, sentinel(end));
    node.initLink(opposite(end), inner);
    return node;
  }

  private static <E> TxListNode<E> neighbour(TxListNode<E> node, int end) {
    return requireNonNull(node.link(end));
  }

  private static <E> void join(TxListNode<E> before, TxListNode<E> after) {
    before.initLink(BACK, after);
    after.initLink(FRONT, before);
  }

  @Serial
  private Object writeReplace() {
    return new SerialProxy(capacity);
  }

  @Serial
  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw Serials.proxyRequired();
  }

  /** Stands for an empty list; the owner writes the elements after it, as in {@link HashStore}. */
  private static final class SerialProxy implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    /** A limit, from which nothing is allocated. */
    private final int capacity;

    SerialProxy(int capacity) {
      this.capacity = capacity;
    }

    @Serial
    private Object readResolve() throws InvalidObjectException {
      if (capacity <= 0) {
        throw new InvalidObjectException("The capacity is not positive: " + capacity);
      }
      return new DequeStore<>(capacity, List.of());
    }
  }
}
