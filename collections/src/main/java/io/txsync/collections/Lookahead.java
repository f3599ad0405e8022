package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * An iterator that finds each element when it is first asked for, and then keeps the promise of
 * {@link #hasNext} even if the element has gone.
 *
 * @param <P> the position of an element
 */
abstract class Lookahead<P, E> implements Iterator<E> {
  private @Nullable P upcoming;
  private @Nullable P removable;
  private boolean ended;

  /** Moves on to the next element, or returns null at the end. */
  abstract @Nullable P advance();

  /** Returns the element at the position that {@link #advance} has just returned. */
  abstract E elementAt(P position);

  abstract void removeAt(P position);

  @Override
  public final boolean hasNext() {
    if (upcoming == null && !ended) {
      upcoming = advance();
      ended = upcoming == null;
    }
    return upcoming != null;
  }

  @Override
  public final E next() {
    // The first test is for the JIT, which then leaves a second copy of the step out of this
    // method.
    if (upcoming == null && !hasNext()) {
      throw new NoSuchElementException();
    }
    P position = requireNonNull(upcoming);
    E element = elementAt(position); // first, so that an error in it skips nothing
    upcoming = null;
    removable = position;
    return element;
  }

  @Override
  public final void remove() {
    if (removable == null) {
      throw new IllegalStateException("remove() must follow next()");
    }
    removeAt(removable);
    removable = null;
  }
}
