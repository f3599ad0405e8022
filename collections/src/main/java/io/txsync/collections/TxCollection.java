package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.StringJoiner;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the transactional sets and the deque have in common: bulk operations that are atomic. It is
 * public so that the type which Java infers for a mix of them can be used, and it cannot be
 * extended. Declare variables as {@code Collection}.
 *
 * @param <E> the type of the elements
 */
public abstract class TxCollection<E> extends AbstractCollection<E> {
  // Whatever acts on the caller's objects, such as filling an array or draining an iterator,
  // happens
  // outside the transaction, where no retry repeats it.

  /** From about here, logging the reads of as many look-ups costs more than a snapshot. */
  private static final int MIN_SNAPSHOT_LOOK_UPS = 256;

  TxCollection() {}

  /** Returns the elements of one instant, in a list of the caller's own. */
  abstract List<E> elements();

  /** About how many elements {@code containsAll} reads for that argument. */
  long lookUpsFor(Collection<?> wanted) {
    return (long) wanted.size() * size();
  }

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
    return readAtomically(lookUpsFor(wanted), () -> super.containsAll(wanted));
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

  /** Runs {@code action} once for each element of one instant. It may change the collection. */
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
    StringJoiner text = new StringJoiner(", ", "[", "]");
    forEach(element -> text.add(element == this ? "(this Collection)" : String.valueOf(element)));
    return text.toString();
  }

  /** Answers {@code question} as of one instant, with no log if it takes many look-ups. */
  static boolean readAtomically(long lookUps, BooleanSupplier question) {
    if (lookUps >= MIN_SNAPSHOT_LOOK_UPS && !Stm.inTransaction()) {
      try {
        return Stm.snapshot(() -> question.getAsBoolean());
      } catch (IllegalStateException refused) {
        // A comparator or an equals may write cells, which takes a transaction. If the exception
        // had
        // another cause, the transaction throws it again.
      }
    }
    return Stm.atomic(() -> question.getAsBoolean());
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
