package io.txsync.collections;

import static io.txsync.collections.DequeStore.BACK;
import static io.txsync.collections.DequeStore.FRONT;
import static io.txsync.stm.parts.Blocking.FOR_EVER;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The many names of {@link BlockingDeque}, in terms of one method for each thing that can be done
 * at either end. An end is {@link DequeStore#FRONT} or {@link DequeStore#BACK}.
 */
abstract class AbstractBlockingDeque<E> extends TxCollection<E> implements BlockingDeque<E> {
  abstract boolean offerAt(int end, E element);

  abstract boolean offerAt(int end, E element, long nanos) throws InterruptedException;

  abstract @Nullable E pollAt(int end);

  abstract @Nullable E pollAt(int end, long nanos) throws InterruptedException;

  abstract @Nullable E peekAt(int end);

  abstract Iterator<E> iteratorToward(int end);

  abstract boolean removeFirstToward(int end, @Nullable Object element);

  @Override
  public void addFirst(E element) {
    addAt(FRONT, element);
  }

  @Override
  public boolean offerFirst(E element) {
    return offerAt(FRONT, element);
  }

  @Override
  public boolean offerFirst(E element, long timeout, TimeUnit unit) throws InterruptedException {
    return offerAt(FRONT, element, nanosUnlessInterrupted(timeout, unit));
  }

  @Override
  public void putFirst(E element) throws InterruptedException {
    offerAt(FRONT, element, FOR_EVER);
  }

  @Override
  public E removeFirst() {
    return present(pollAt(FRONT));
  }

  @Override
  public @Nullable E pollFirst() {
    return pollAt(FRONT);
  }

  @Override
  public @Nullable E pollFirst(long timeout, TimeUnit unit) throws InterruptedException {
    return pollAt(FRONT, nanosUnlessInterrupted(timeout, unit));
  }

  @Override
  public E takeFirst() throws InterruptedException {
    return requireNonNull(pollAt(FRONT, FOR_EVER));
  }

  @Override
  public E getFirst() {
    return present(peekAt(FRONT));
  }

  @Override
  public @Nullable E peekFirst() {
    return peekAt(FRONT);
  }

  @Override
  public boolean removeFirstOccurrence(@Nullable Object element) {
    return removeFirstToward(BACK, element);
  }

  @Override
  public void addLast(E element) {
    addAt(BACK, element);
  }

  @Override
  public boolean offerLast(E element) {
    return offerAt(BACK, element);
  }

  @Override
  public boolean offerLast(E element, long timeout, TimeUnit unit) throws InterruptedException {
    return offerAt(BACK, element, nanosUnlessInterrupted(timeout, unit));
  }

  @Override
  public void putLast(E element) throws InterruptedException {
    offerAt(BACK, element, FOR_EVER);
  }

  @Override
  public E removeLast() {
    return present(pollAt(BACK));
  }

  @Override
  public @Nullable E pollLast() {
    return pollAt(BACK);
  }

  @Override
  public @Nullable E pollLast(long timeout, TimeUnit unit) throws InterruptedException {
    return pollAt(BACK, nanosUnlessInterrupted(timeout, unit));
  }

  @Override
  public E takeLast() throws InterruptedException {
    return requireNonNull(pollAt(BACK, FOR_EVER));
  }

  @Override
  public E getLast() {
    return present(peekAt(BACK));
  }

  @Override
  public @Nullable E peekLast() {
    return peekAt(BACK);
  }

  @Override
  public boolean removeLastOccurrence(@Nullable Object element) {
    return removeFirstToward(FRONT, element);
  }

  @Override
  public boolean add(E element) {
    addLast(element);
    return true;
  }

  @Override
  public boolean offer(E element) {
    return offerLast(element);
  }

  @Override
  public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
    return offerLast(element, timeout, unit);
  }

  @Override
  public void put(E element) throws InterruptedException {
    putLast(element);
  }

  @Override
  public void push(E element) {
    addFirst(element);
  }

  @Override
  public E pop() {
    return removeFirst();
  }

  @Override
  public E remove() {
    return removeFirst();
  }

  @Override
  public @Nullable E poll() {
    return pollFirst();
  }

  @Override
  public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
    return pollFirst(timeout, unit);
  }

  @Override
  public E take() throws InterruptedException {
    return takeFirst();
  }

  @Override
  public E element() {
    return getFirst();
  }

  @Override
  public @Nullable E peek() {
    return peekFirst();
  }

  @Override
  public boolean remove(@Nullable Object element) {
    return removeFirstOccurrence(element);
  }

  @Override
  public Iterator<E> iterator() {
    return iteratorToward(BACK);
  }

  @Override
  public Iterator<E> descendingIterator() {
    return iteratorToward(FRONT);
  }

  private void addAt(int end, E element) {
    if (!offerAt(end, element)) {
      throw new IllegalStateException("Deque full");
    }
  }

  /** As in the JDK, a loop of timed calls notices an interrupt even if it never has to wait. */
  private static long nanosUnlessInterrupted(long timeout, TimeUnit unit)
      throws InterruptedException {
    long nanos = unit.toNanos(timeout);
    if (Thread.currentThread().isInterrupted()) {
      // Throws. Unlike Thread.interrupted(), it keeps the interrupt for an attempt that runs again.
      Stm.atomic(Stm::retryInterruptibly);
    }
    return nanos;
  }

  private static <E> E present(@Nullable E element) {
    if (element == null) {
      throw new NoSuchElementException();
    }
    return element;
  }
}
