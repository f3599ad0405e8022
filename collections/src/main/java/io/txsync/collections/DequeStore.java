package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import io.txsync.stm.TxLong;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.OptimisticRead;
import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxListNode;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The doubly linked list behind {@link TxDeque}, with a sentinel at each end. Work at one end reads
 * nothing of the other, and of the size only whether it is below the capacity. The whole list is
 * one partition.
 *
 * <p>A node that has been removed has a null value. An iterator may be standing on it, so it keeps
 * its links; but the inward link of one that was taken from an end points to itself, meaning "go on
 * from that end", so that it keeps no later node alive. With no stack for that store, it keeps its
 * links.
 *
 * <p>A long run of nodes is <em>detached</em> from the front instead, with a few writes whatever
 * its length. Its nodes keep their values, so whoever holds a node from one call to the next also
 * keeps the count of {@link #detached} nodes, and asks {@link #isInList} when that has changed.
 *
 * <p>Methods that change the list must be called in a transaction, unless their names end in
 * "Unlogged".
 */
final class DequeStore<E> implements Scannable<E>, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** An end of the list, and the link that points toward it. */
  static final int FRONT = 0;

  static final int BACK = 1;

  /**
   * Fewer nodes are polled one by one. The log of that is small, and unlike a detachment it does
   * not conflict with a transaction that iterates over others.
   */
  private static final int MIN_DETACHED = 32;

  /** The reads of fewer nodes are logged, so that they do not conflict with work at the back. */
  private static final int MIN_UNLOGGED = 512;

  /** With a pause that doubles after each, these outlast a rival's burst of calls. */
  private static final int UNLOGGED_TRIES = 8;

  final transient int capacity;
  final transient TxCount size;

  /** Rises by at least the number of nodes that are detached. */
  final transient TxLong detached = new TxLong(0);

  /**
   * The same with what has been rolled back, so that no count recurs which an iterator has seen.
   */
  private final transient AtomicLong everDetached = new AtomicLong();

  private final transient TxListNode<E> front;
  private final transient TxListNode<E> back;

  /** Makes the elements the cells' initial values, which no rollback can take away. */
  DequeStore(int capacity, List<E> elements) {
    this.capacity = capacity;
    this.size = new TxCount(elements.size());
    this.front = new TxListNode<>(size, null);
    this.back = new TxListNode<>(size, null);
    join(chain(front, elements), back);
  }

  static int opposite(int end) {
    return FRONT + BACK - end;
  }

  TxListNode<E> sentinel(int end) {
    return end == FRONT ? front : back;
  }

  /** Needs no transaction: a node that still has its element had it when it was at the end. */
  @Nullable E peek(int end) {
    int inward = opposite(end);
    while (true) { // repeats only if another thread removes the node between the two reads
      TxListNode<E> node = neighbour(sentinel(end), inward);
      if (node == sentinel(inward)) {
        return null;
      }
      E element = node.value();
      if (element != null) {
        return element;
      }
    }
  }

  /** Whether an optimistic read finds no element. In a transaction the answer is false. */
  boolean isSurelyEmpty() {
    long stamp = OptimisticRead.start(size);
    return stamp != OptimisticRead.NONE && size.peek() == 0 && OptimisticRead.validate(size, stamp);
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
    TxListNode<E> node = new TxListNode<>(size, element);
    node.initLink(end, outer);
    node.initLink(inward, inner);
    outer.setLink(inward, node);
    inner.setLink(end, node);
    size.add(1);
  }

  /**
   * Appends all of {@code elements} if there is room for them, with a constant number of writes.
   */
  boolean offerAll(List<E> elements) {
    if (elements.isEmpty()) {
      return true;
    }
    TxListNode<E> first = new TxListNode<>(size, requireNonNull(elements.get(0), "element"));
    TxListNode<E> last = chain(first, elements.subList(1, elements.size()));
    if (!size.isBelow((long) capacity - elements.size() + 1)) {
      return false;
    }
    TxListNode<E> inner = neighbour(back, FRONT);
    first.initLink(FRONT, inner);
    last.initLink(BACK, back);
    inner.setLink(BACK, first);
    back.setLink(FRONT, last);
    size.add(elements.size());
    return true;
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
    TxCount count = size; // the JIT would load the field, and check it, again after each fence
    for (int tries = 1; tries <= UNLOGGED_TRIES; tries++) {
      long stamp = OptimisticRead.start(count);
      if (stamp == OptimisticRead.NONE || count.peek() >= capacity) {
        break;
      }
      TxListNode<E> before = end == FRONT ? front : back.peekLink(FRONT);
      TxListNode<E> after = end == FRONT ? front.peekLink(BACK) : back;
      if (before != null
          && after != null
          && TxListNode.tryInsert(count, stamp, before, element, after)) {
        return true;
      }
      if (!OptimisticRead.backOff(count, stamp, tries)) {
        break;
      }
    }
    return false;
  }

  /** As {@link #poll}, without the cost of a transaction. It may fail though there are elements. */
  @Nullable E tryPollUnlogged(int end) {
    int inward = opposite(end);
    TxCount count = size; // as for an offer
    for (int tries = 1; tries <= UNLOGGED_TRIES; tries++) {
      long stamp = OptimisticRead.start(count);
      if (stamp == OptimisticRead.NONE) {
        break;
      }
      E element = sentinel(end).tryRemoveNeighbour(count, stamp, inward);
      if (element != null) {
        return element;
      }
      if (!OptimisticRead.backOff(count, stamp, tries)) {
        break;
      }
    }
    return null;
  }

  /** Removes and returns the first {@code count} elements, or all if there are fewer. */
  List<E> pollFront(int count) {
    int expected = (int) Math.min(count, size.estimate());
    if (expected >= MIN_DETACHED) {
      return detachFront(count, expected);
    }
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

  void clear() {
    long count = size.get();
    if (count >= MIN_DETACHED) {
      detachBefore(back, count);
    } else {
      for (int i = 0; i < count; i++) {
        poll(FRONT);
      }
    }
  }

  /**
   * Whether a node is in the list. It takes at most a step for each node that has been detached
   * meanwhile, since no detached run is longer than that. Needs a transaction.
   *
   * @param detachedBefore the count of {@link #detached} at some time before the node left, if it
   *     has
   */
  boolean isInList(TxListNode<E> node, long detachedBefore) {
    if (node.value() == null) {
      return false;
    }
    TxListNode<E> first = node;
    for (long steps = detached.get() - detachedBefore; steps > 0; steps--) {
      TxListNode<E> before = requireNonNull(first.link(CellReader.UNLOGGED, FRONT));
      if (before == front) {
        return neighbour(front, BACK) == first;
      }
      first = before;
    }
    return true;
  }

  /** Returns the nodes from front to back. Needs a transaction. */
  List<TxListNode<E>> nodes() {
    List<TxListNode<E>> nodes = new ArrayList<>();
    for (TxListNode<E> node = step(front, BACK); node != null; node = step(node, BACK)) {
      nodes.add(node);
    }
    return nodes;
  }

  @Override
  public @Nullable CellReader tryOpen() {
    return size.peek() <= SMALL ? null : CellReader.tryOpen(size);
  }

  @Override
  public boolean visit(CellReader reader, Predicate<? super E> visitor) {
    for (TxListNode<E> node = next(reader, front); node != back; node = next(reader, node)) {
      if (!visitor.test(requireNonNull(node.value(reader)))) {
        return false;
      }
    }
    return true;
  }

  /** Removes a node that has not been detached, unless it has been removed already. */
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

  private List<E> detachFront(int count, int expected) {
    CellReader reader = expected < MIN_UNLOGGED ? CellReader.ORDINARY : CellReader.UNLOGGED;
    List<E> taken = new ArrayList<>(expected);
    TxListNode<E> last = front;
    TxListNode<E> kept = next(reader, front);
    while (kept != back && taken.size() < count) {
      taken.add(requireNonNull(kept.value(reader)));
      last = kept;
      kept = next(reader, kept);
    }
    if (last != front) {
      last.setLink(BACK, last); // as for a polled node
      detachBefore(kept, taken.size());
    }
    return taken;
  }

  private void detachBefore(TxListNode<E> kept, long count) {
    front.setLink(BACK, kept);
    kept.setLink(FRONT, front);
    size.add(-count);
    // The read makes rivals conflict, or one could commit a lower count after another.
    detached.set(Math.max(detached.get() + count, everDetached.addAndGet(count)));
  }

  /** Links new nodes on behind one that is not shared yet, and returns the last of them all. */
  private TxListNode<E> chain(TxListNode<E> first, List<E> elements) {
    TxListNode<E> last = first;
    for (E element : elements) {
      TxListNode<E> node = new TxListNode<>(size, requireNonNull(element, "element"));
      join(last, node);
      last = node;
    }
    return last;
  }

  private static <E> TxListNode<E> next(CellReader reader, TxListNode<E> node) {
    return requireNonNull(node.link(reader, BACK));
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
