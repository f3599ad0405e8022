package io.txsync.locks;

import org.jspecify.annotations.Nullable;

/**
 * A list whose elements carry their own links, so that a waiter leaves from anywhere in it in
 * constant time, and leaves nothing behind. Not thread-safe. No method makes a call, so a stack
 * overflow cannot leave half a change.
 */
class Chain<T extends Chain.Link<T>> {
  /** An element of at most one chain. */
  abstract static class Link<T> {
    @Nullable T previous;
    @Nullable T next;
  }

  @Nullable T head;
  private @Nullable T tail;

  final void addLast(T element) {
    element.previous = tail;
    if (tail == null) {
      head = element;
    } else {
      tail.next = element;
    }
    tail = element;
  }

  final void addBefore(T element, T successor) {
    element.previous = successor.previous;
    element.next = successor;
    if (successor.previous == null) {
      head = element;
    } else {
      successor.previous.next = element;
    }
    successor.previous = element;
  }

  /** Removes {@code element}, if it is still in the chain; tells whether it was. */
  final boolean unlink(T element) {
    T previous = element.previous;
    T next = element.next;
    if (previous != null) {
      previous.next = next;
    } else if (head == element) {
      head = next;
    } else {
      return false;
    }
    if (next == null) {
      tail = previous;
    } else {
      next.previous = previous;
    }
    element.previous = null;
    element.next = null;
    return true;
  }
}
