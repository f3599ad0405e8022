package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Atomic bulk operations for a collection whose state is in cells. Whatever acts on the caller's
 * objects, such as filling an array or draining an iterator, happens outside the transaction, where
 * no retry repeats it.
 */
abstract class TxCollection<E> extends AbstractCollection<E> {
  /** Returns the elements of one instant, in a list of the caller's own. */
  abstract List<E> elements();

  /** What is known of any spliterator over this collection. */
  int characteristics() {
    return Spliterator.CONCURRENT | Spliterator.NONNULL;
  }

  /** Returns the same elements in a form that a transaction may read any number of times. */
  static <E> Collection<E> repeatable(Collection<E> source) {
    return source instanceof TxCollection ? source : new ArrayList<>(source);
  }

  @Override
  public abstract boolean removeIf(Predicate<? super E> filter);

  @Override
  public boolean containsAll(Collection<?> elements) {
    Collection<?> wanted = repeatable(elements);
    return Stm.atomic(() -> super.containsAll(wanted));
  }

  @Override
  public boolean addAll(Collection<? extends E> elements) {
    return applyToAll(elements, this::add);
  }

  @Override
  public boolean removeAll(Collection<?> elements) {
    return removeIf(elements::contains);
  }

  @Override
  public boolean retainAll(Collection<?> elements) {
    Objects.requireNonNull(elements, "elements");
    return removeIf(element -> !elements.contains(element));
  }

  /** Takes a snapshot, and then runs {@code action} once for each element in it. */
  @Override
  public void forEach(Consumer<? super E> action) {
    elements().forEach(action);
  }

  @Override
  public Object[] toArray() {
    return elements().toArray();
  }

  @Override
  public <T extends @Nullable Object> T[] toArray(T[] array) {
    return elements().toArray(array);
  }

  @Override
  public abstract Spliterator<E> spliterator();

  @Override
  public String toString() {
    return elements().stream()
        .map(element -> element == this ? "(this Collection)" : element)
        .toList()
        .toString();
  }

  /** Applies {@code change} to all of {@code elements} atomically; true if it ever returned so. */
  static <T> boolean applyToAll(Collection<T> elements, Predicate<? super T> change) {
    Collection<T> source = repeatable(elements);
    return Stm.atomic(
        () -> {
          boolean changed = false;
          for (T element : source) {
            changed |= change.test(element);
          }
          return changed;
        });
  }
}
