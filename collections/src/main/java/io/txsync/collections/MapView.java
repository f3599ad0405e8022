package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;

/**
 * A live view of a map, with one element for each entry. The abstract views hold no fields, so they
 * are no part of any serial form.
 */
abstract class MapView<K, V, E> extends TxCollection<E> {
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
          List<Map.Entry<K, V>> doomed = map().scan(Map::entry);
          doomed.removeIf(entry -> !filter.test(element(entry.getKey(), entry.getValue())));
          for (Map.Entry<K, V> entry : doomed) {
            map().set(entry.getKey(), null);
          }
          return !doomed.isEmpty();
        });
  }

  @Override
  List<E> elements() {
    return map().scan(this::element);
  }
}
