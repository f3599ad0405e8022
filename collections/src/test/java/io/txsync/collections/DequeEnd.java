package io.txsync.collections;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.TimeUnit;

/** The calls at one end of a deque, so that a test is written once for both. */
enum DequeEnd {
  FIRST,
  LAST;

  DequeEnd opposite() {
    return this == FIRST ? LAST : FIRST;
  }

  <E> boolean offer(Deque<E> deque, E element) {
    return this == FIRST ? deque.offerFirst(element) : deque.offerLast(element);
  }

  <E> boolean offer(BlockingDeque<E> deque, E element, long timeout, TimeUnit unit)
      throws InterruptedException {
    return this == FIRST
        ? deque.offerFirst(element, timeout, unit)
        : deque.offerLast(element, timeout, unit);
  }

  /** Returns the element, so that a {@code Callable} can end in this call. */
  <E> E put(BlockingDeque<E> deque, E element) throws InterruptedException {
    if (this == FIRST) {
      deque.putFirst(element);
    } else {
      deque.putLast(element);
    }
    return element;
  }

  <E> E poll(Deque<E> deque) {
    return this == FIRST ? deque.pollFirst() : deque.pollLast();
  }

  <E> E poll(BlockingDeque<E> deque, long timeout, TimeUnit unit) throws InterruptedException {
    return this == FIRST ? deque.pollFirst(timeout, unit) : deque.pollLast(timeout, unit);
  }

  <E> E take(BlockingDeque<E> deque) throws InterruptedException {
    return this == FIRST ? deque.takeFirst() : deque.takeLast();
  }

  <E> E peek(Deque<E> deque) {
    return this == FIRST ? deque.peekFirst() : deque.peekLast();
  }

  /** Returns an iterator that starts at this end. */
  <E> Iterator<E> iterator(Deque<E> deque) {
    return this == FIRST ? deque.iterator() : deque.descendingIterator();
  }

  /** Adds the numbers below {@code count}, so that they count up from this end. */
  <D extends Deque<Integer>> D fill(D deque, int count) {
    for (int i = 0; i < count; i++) {
      assertThat(opposite().offer(deque, i)).isTrue();
    }
    return deque;
  }
}
