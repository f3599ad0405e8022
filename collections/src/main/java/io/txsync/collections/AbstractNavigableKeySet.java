package io.txsync.collections;

import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** The keys of a range of a tree. */
abstract class AbstractNavigableKeySet<K, V> extends AbstractKeySet<K, V>
    implements NavigableSet<K> {
  @Override
  abstract NavigableTxMap<K, V> map();

  /** The value to which an added key maps, or null if this set cannot add. */
  abstract @Nullable V addedValue();

  @Override
  public boolean add(K element) {
    V value = addedValue();
    if (value == null) {
      throw new UnsupportedOperationException("the key set of a map cannot add");
    }
    return map().putIfAbsent(element, value) == null;
  }

  @Override
  public @Nullable Comparator<? super K> comparator() {
    return map().comparator();
  }

  @Override
  public K first() {
    return map().firstKey();
  }

  @Override
  public K last() {
    return map().lastKey();
  }

  @Override
  public @Nullable K lower(K element) {
    return map().lowerKey(element);
  }

  @Override
  public @Nullable K floor(K element) {
    return map().floorKey(element);
  }

  @Override
  public @Nullable K ceiling(K element) {
    return map().ceilingKey(element);
  }

  @Override
  public @Nullable K higher(K element) {
    return map().higherKey(element);
  }

  @Override
  public @Nullable K pollFirst() {
    return NavigableTxMap.keyOf(map().pollFirstEntry());
  }

  @Override
  public @Nullable K pollLast() {
    return NavigableTxMap.keyOf(map().pollLastEntry());
  }

  @Override
  public NavigableSet<K> subSet(K from, boolean fromInclusive, K to, boolean toInclusive) {
    return keysOf(map().subMap(from, fromInclusive, to, toInclusive));
  }

  @Override
  public NavigableSet<K> subSet(K from, K to) {
    return subSet(from, true, to, false);
  }

  @Override
  public NavigableSet<K> headSet(K to, boolean inclusive) {
    return keysOf(map().headMap(to, inclusive));
  }

  @Override
  public NavigableSet<K> headSet(K to) {
    return headSet(to, false);
  }

  @Override
  public NavigableSet<K> tailSet(K from, boolean inclusive) {
    return keysOf(map().tailMap(from, inclusive));
  }

  @Override
  public NavigableSet<K> tailSet(K from) {
    return tailSet(from, true);
  }

  @Override
  public NavigableSet<K> descendingSet() {
    return keysOf(map().descendingMap());
  }

  @Override
  public Iterator<K> descendingIterator() {
    return descendingSet().iterator();
  }

  @Override
  public Spliterator<K> spliterator() {
    return new SortedSpliterator<>(super.spliterator(), comparator());
  }

  private NavigableSet<K> keysOf(NavigableMap<K, V> subMap) {
    return new NavigableKeySetView<>((SubMap<K, V>) subMap, addedValue());
  }
}
