package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A live view of a map, with one element for each entry. The abstract views hold no fields, so they
 * are no part of any serial form.
 */
abstract class MapView<K, V, E> extends TxCollection<E> {
  /** From here on, {@link #removeIf} logs each partition instead of each word. */
  private static final int MIN_UNLOGGED_ENTRIES = 512;

  abstract TxMap<K, V> map();

  abstract E element(K key, V value);

  @Override
  public int size() {
    return map().size();
  }

  @Override
  public boolean isEmpty() {
    return map().isEmpty();
  }

  @Override
  public void clear() {
    map().clear();
  }

  @Override
  public Iterator<E> iterator() {
    return map().iterator(this::element);
  }

  @Override
  public Spliterator<E> spliterator() {
    int characteristics = characteristics() | map().order();
    // The size of part of a tree would take a scan of its own.
    return map().order() == 0
        ? Spliterators.spliterator(this, characteristics)
        : Spliterators.spliteratorUnknownSize(iterator(), characteristics);
  }

  /** Removes in one atomic step. The filter may run more than once for an element. */
  @Override
  public boolean removeIf(Predicate<? super E> filter) {
    Objects.requireNonNull(filter, "filter");
    return Stm.atomic(
        () -> {
          // All verdicts come first, so that a filter that reads the map sees none of the removals.
          List<K> doomed = new ArrayList<>();
          readEntries()
              .forEach(
                  (key, value) -> {
                    if (filter.test(element(key, value))) {
                      doomed.add(key);
                    }
                  });
          for (K key : doomed) {
            map().set(key, null);
          }
          return !doomed.isEmpty();
        });
  }

  @Override
  public void forEach(Consumer<? super E> action) {
    Objects.requireNonNull(action, "action");
    map().entries(this::element).forEach(action);
  }

  /** Fills the array that it returns, unless the size changes before the scan's instant. */
  @Override
  public Object[] toArray() {
    ArrayFiller filler = new ArrayFiller(new Object[expectedSize()]);
    forEach(filler);
    return filler.toExactArray();
  }

  @Override
  List<E> elements() {
    List<E> elements = new ArrayList<>(expectedSize());
    forEach(elements::add);
    return elements;
  }

  @Override
  long lookUpsFor(Collection<?> wanted) {
    return (long) wanted.size() * Math.max(expectedSize(), 1);
  }

  /** The size, or 0 where finding it out could take a scan. */
  private int expectedSize() {
    return map() instanceof SubMap ? 0 : size();
  }

  /** In a transaction, copies the entries, since the caller's filter may write to the map. */
  private EntryList<K, V> readEntries() {
    int expected = expectedSize();
    EntryList<K, V> entries = new EntryList<>(expected);
    map()
        .entries(Map::entry)
        .visit(
            expected < MIN_UNLOGGED_ENTRIES ? CellReader.ORDINARY : CellReader.UNLOGGED,
            entry -> {
              entries.add(entry.getKey(), entry.getValue());
              return true;
            });
    return entries;
  }

  /** Collects into an array, which it replaces only if the expected size was wrong. */
  private static final class ArrayFiller implements Consumer<Object> {
    private Object[] array;
    private int size;

    ArrayFiller(Object[] array) {
      this.array = array;
    }

    @Override
    public void accept(Object element) {
      if (size == array.length) {
        array = Arrays.copyOf(array, size + size / 2 + 1);
      }
      array[size++] = element;
    }

    Object[] toExactArray() {
      return size == array.length ? array : Arrays.copyOf(array, size);
    }
  }
}
