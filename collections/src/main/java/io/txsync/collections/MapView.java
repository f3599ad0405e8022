package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A live view of a {@link TxHashMap}, with one element for each entry. */
abstract class HashView<K, V, E> extends TxCollection<E> {
  final TxHashMap<K, V> map;

  private HashView(TxHashMap<K, V> map) {
    this.map = map;
  }

  abstract E element(Node<K, V> node);

  @Override
  public int size() {
    return map.size();
  }

  @Override
  public void clear() {
    map.clear();
  }

  @Override
  public Iterator<E> iterator() {
    return new HashIterator<>(map.store, this::element);
  }

  @Override
  public boolean removeIf(Predicate<? super E> filter) {
    Objects.requireNonNull(filter, "filter");
    return Stm.atomic(
        () -> {
          // All verdicts come first, so that a filter that reads the map sees none of the removals.
          List<Node<K, V>> doomed = map.store.snapshot();
          doomed.removeIf(node -> !filter.test(element(node)));
          for (Node<K, V> node : doomed) {
            map.store.set(node.hash, node.key, null);
          }
          return !doomed.isEmpty();
        });
  }

  @Override
  List<E> snapshot() {
    List<Node<K, V>> nodes = map.store.snapshot();
    List<E> elements = new ArrayList<>(nodes.size());
    for (Node<K, V> node : nodes) {
      elements.add(element(node));
    }
    return elements;
  }

  static final class Values<K, V> extends HashView<K, V, V> {
    Values(TxHashMap<K, V> map) {
      super(map);
    }

    @Override
    V element(Node<K, V> node) {
      return node.value;
    }

    @Override
    public boolean contains(Object value) {
      Objects.requireNonNull(value, "value");
      return Stm.atomic(() -> super.contains(value));
    }

    @Override
    public boolean remove(@Nullable Object value) {
      return value != null && Stm.atomic(() -> super.remove(value));
    }
  }

  private abstract static class SetView<K, V, E> extends HashView<K, V, E> implements Set<E> {
    SetView(TxHashMap<K, V> map) {
      super(map);
    }

    /** Takes time in proportion to the argument, and reads no other part of the map. */
    @Override
    public boolean removeAll(Collection<?> elements) {
      return applyToAll(elements, element -> element != null && remove(element));
    }

    @Override
    public boolean equals(@Nullable Object other) {
      if (other == this) {
        return true;
      }
      if (!(other instanceof Set<?> set)) {
        return false;
      }
      Collection<?> theirs = repeatable(set);
      return Stm.atomic(() -> theirs.size() == size() && isCoveredBy(theirs));
    }

    /** Counts distinct matches, since a set with its own idea of equality may repeat an element. */
    private boolean isCoveredBy(Collection<?> theirs) {
      Set<Object> matches = new HashSet<>();
      for (Object element : theirs) {
        if (element == null || !contains(element) || !matches.add(identify(element))) {
          return false;
        }
      }
      return true;
    }

    /** Returns the key of an element that this view contains. */
    abstract Object identify(Object element);

    @Override
    public int hashCode() {
      return snapshot().stream().mapToInt(Object::hashCode).sum();
    }
  }

  static final class Keys<K, V> extends SetView<K, V, K> {
    Keys(TxHashMap<K, V> map) {
      super(map);
    }

    @Override
    K element(Node<K, V> node) {
      return node.key;
    }

    @Override
    Object identify(Object key) {
      return key;
    }

    @Override
    public boolean contains(Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
      return map.remove(key) != null;
    }
  }

  static final class Entries<K, V> extends SetView<K, V, Map.Entry<K, V>> {
    Entries(TxHashMap<K, V> map) {
      super(map);
    }

    @Override
    Map.Entry<K, V> element(Node<K, V> node) {
      return new WriteThroughEntry<>(map, node.key, node.value);
    }

    @Override
    Object identify(Object entry) {
      return ((Map.Entry<?, ?>) entry).getKey();
    }

    @Override
    public boolean add(Map.Entry<K, V> entry) {
      return !entry.getValue().equals(map.put(entry.getKey(), entry.getValue()));
    }

    @Override
    public boolean contains(@Nullable Object element) {
      return element instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && entry.getValue() != null
          && entry.getValue().equals(map.get(entry.getKey()));
    }

    @Override
    public boolean remove(@Nullable Object element) {
      return element instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && map.remove(entry.getKey(), entry.getValue());
    }
  }
}
