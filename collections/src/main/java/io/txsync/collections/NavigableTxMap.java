package io.txsync.collections;

import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.KeyUpdate;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A {@link KeyRange} of a tree: a whole {@link TxTreeMap}, or any of its sub-maps. */
abstract class NavigableTxMap<K, V> extends TxMap<K, V> implements ConcurrentNavigableMap<K, V> {
  /** Made on first use. The race is harmless, as its one field is final. */
  private @Nullable KeysInRange<K, V> keys;

  abstract TxTreeMap<K, V> whole();

  abstract KeyRange<K> range();

  @Override
  public int size() {
    long size = range().isUnlimited() ? tree().size.get() : countByScan();
    return (int) Math.min(size, Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return range().isUnlimited() ? tree().size.isBelow(1) : firstEntry() == null;
  }

  @Override
  public @Nullable V get(Object key) {
    return range().contains(tree(), requireNonNull(key, "key")) ? tree().get(key) : null;
  }

  @Override
  @SuppressWarnings("unchecked") // anything but the marker is a V
  public @Nullable V put(K key, V value) {
    requireNonNull(value, "value");
    Object old =
        TreeUpdates.trySetUnlogged(tree(), requireInRange(key), TreeStore.ANY, value, null);
    return old != TreeStore.FAILED ? (V) old : super.put(key, value);
  }

  @Override
  @SuppressWarnings("unchecked") // anything but the marker is a V
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value, "value");
    Object old = TreeUpdates.trySetUnlogged(tree(), requireInRange(key), null, value, null);
    return old != TreeStore.FAILED ? (V) old : super.putIfAbsent(key, value);
  }

  @Override
  @SuppressWarnings("unchecked") // a removal never stores the key; anything but the marker is a V
  public @Nullable V remove(Object key) {
    if (!range().contains(tree(), requireNonNull(key, "key"))) {
      return null;
    }
    Object old = TreeUpdates.trySetUnlogged(tree(), (K) key, TreeStore.ANY, null, null);
    return old != TreeStore.FAILED ? (V) old : super.remove(key);
  }

  @Override
  public void clear() {
    if (range().isUnlimited()) {
      tree().clear();
    } else {
      Stm.atomic(() -> RangeRemoval.remove(tree(), range()));
    }
  }

  /** Runs {@code action} once for each entry of one instant. It may change the map. */
  @Override
  public void forEach(BiConsumer<? super K, ? super V> action) {
    requireNonNull(action, "action");
    TreeScan<K, V, Entry<K, V>> scan = entries(Map::entry);
    BiPredicate<K, V> visitor =
        (key, value) -> {
          action.accept(key, value);
          return true;
        };
    // As in Scannable.scan, but only a copy needs an object for each entry.
    try (CellReader snapshot = CellReader.isInSnapshot() ? CellReader.ORDINARY : scan.tryOpen()) {
      if (snapshot != null) {
        scan.visitEntries(snapshot, visitor);
        return;
      }
    }
    super.forEach(action);
  }

  /** Replaces all values in one atomic step. The function may run more than once for an entry. */
  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function, "function");
    if (!RangeReplacement.tryReplaceAll(this, function)) {
      Stm.atomic(() -> TreeBulkChanges.replaceAll(this, function));
    }
  }

  @Override
  public @Nullable Comparator<? super K> comparator() {
    Comparator<? super K> ascending = tree().comparator;
    return range().forward() == RIGHT ? ascending : Collections.reverseOrder(ascending);
  }

  @Override
  public @Nullable Entry<K, V> firstEntry() {
    return nearest(null, true, range().forward());
  }

  @Override
  public @Nullable Entry<K, V> lastEntry() {
    return nearest(null, true, range().backward());
  }

  @Override
  public @Nullable Entry<K, V> lowerEntry(K key) {
    return nearest(requireNonNull(key, "key"), false, range().backward());
  }

  @Override
  public @Nullable Entry<K, V> floorEntry(K key) {
    return nearest(requireNonNull(key, "key"), true, range().backward());
  }

  @Override
  public @Nullable Entry<K, V> ceilingEntry(K key) {
    return nearest(requireNonNull(key, "key"), true, range().forward());
  }

  @Override
  public @Nullable Entry<K, V> higherEntry(K key) {
    return nearest(requireNonNull(key, "key"), false, range().forward());
  }

  @Override
  public @Nullable Entry<K, V> pollFirstEntry() {
    return poll(range().forward());
  }

  @Override
  public @Nullable Entry<K, V> pollLastEntry() {
    return poll(range().backward());
  }

  @Override
  public K firstKey() {
    return requireKey(firstEntry());
  }

  @Override
  public K lastKey() {
    return requireKey(lastEntry());
  }

  @Override
  public @Nullable K lowerKey(K key) {
    return keyOf(lowerEntry(key));
  }

  @Override
  public @Nullable K floorKey(K key) {
    return keyOf(floorEntry(key));
  }

  @Override
  public @Nullable K ceilingKey(K key) {
    return keyOf(ceilingEntry(key));
  }

  @Override
  public @Nullable K higherKey(K key) {
    return keyOf(higherEntry(key));
  }

  @Override
  public ConcurrentNavigableMap<K, V> subMap(
      K fromKey, boolean fromInclusive, K toKey, boolean toInclusive) {
    requireNonNull(toKey, "toKey");
    KeyRange<K> tail =
        range()
            .narrowed(
                tree(), range().backward(), requireNonNull(fromKey, "fromKey"), fromInclusive);
    return new SubMap<>(whole(), tail.narrowed(tree(), tail.forward(), toKey, toInclusive));
  }

  @Override
  public ConcurrentNavigableMap<K, V> subMap(K fromKey, K toKey) {
    return subMap(fromKey, true, toKey, false);
  }

  @Override
  public ConcurrentNavigableMap<K, V> headMap(K toKey, boolean inclusive) {
    return narrowed(range().forward(), requireNonNull(toKey, "toKey"), inclusive);
  }

  @Override
  public ConcurrentNavigableMap<K, V> headMap(K toKey) {
    return headMap(toKey, false);
  }

  @Override
  public ConcurrentNavigableMap<K, V> tailMap(K fromKey, boolean inclusive) {
    return narrowed(range().backward(), requireNonNull(fromKey, "fromKey"), inclusive);
  }

  @Override
  public ConcurrentNavigableMap<K, V> tailMap(K fromKey) {
    return tailMap(fromKey, true);
  }

  @Override
  public ConcurrentNavigableMap<K, V> descendingMap() {
    return new SubMap<>(whole(), range().reversed());
  }

  @Override
  public NavigableSet<K> keySet() {
    return navigableKeySet();
  }

  @Override
  public NavigableSet<K> navigableKeySet() {
    return new NavigableKeySetView<>(this, null);
  }

  @Override
  public NavigableSet<K> descendingKeySet() {
    return descendingMap().navigableKeySet();
  }

  @Override
  final @Nullable V set(K key, @Nullable V value) {
    if (value != null) {
      return TreeUpdates.set(tree(), requireInRange(key), value);
    }
    return range().contains(tree(), requireNonNull(key, "key"))
        ? TreeUpdates.set(tree(), key, null)
        : null;
  }

  @Override
  final void setAll(EntryList<K, V> entries) {
    entries.forEach((key, value) -> requireInRange(key));
    TreeBulkChanges.putAll(tree(), entries);
  }

  @Override
  final int minUnloggedEntries() {
    return TreeMerge.MIN_ENTRIES;
  }

  @Override
  final boolean trySetAll(EntryList<K, V> entries, BooleanSupplier isSourceCurrent) {
    entries.forEach((key, value) -> requireInRange(key));
    return TreeMerge.tryPutAll(tree(), entries, isSourceCurrent);
  }

  @Override
  final <E> TreeScan<K, V, E> entries(BiFunction<K, V, E> element) {
    return new TreeScan<>(tree(), range(), element);
  }

  @Override
  final <F> @Nullable V update(
      K key, KeyUpdate.Remapping<K, V, F> remapping, F function, @Nullable V argument) {
    KeysInRange<K, V> store = keys;
    if (store == null) {
      store = new KeysInRange<>(this);
      keys = store;
    }
    return KeyUpdate.run(store, 0, requireNonNull(key, "key"), remapping, function, argument);
  }

  @Override
  final <E> Iterator<E> iterator(BiFunction<K, V, E> element) {
    return new TreeIterator<>(tree(), range(), element);
  }

  @Override
  final int order() {
    return Spliterator.ORDERED;
  }

  @Override
  final NavigableSet<K> newOrdinaryKeySet() {
    return new TreeSet<>(comparator());
  }

  final Comparator<Entry<K, V>> entryOrder() {
    Comparator<Entry<K, V>> ascending =
        (one, other) -> tree().compare(one.getKey(), other.getKey());
    return range().forward() == RIGHT ? ascending : ascending.reversed();
  }

  final K requireInRange(K key) {
    if (!range().contains(tree(), requireNonNull(key, "key"))) {
      throw new IllegalArgumentException("key out of range: " + key);
    }
    return key;
  }

  static <K> @Nullable K keyOf(@Nullable Entry<K, ?> entry) {
    return entry == null ? null : entry.getKey();
  }

  private static <K> K requireKey(@Nullable Entry<K, ?> entry) {
    if (entry == null) {
      throw new NoSuchElementException();
    }
    return entry.getKey();
  }

  final TreeStore<K, V> tree() {
    return whole().store;
  }

  private SubMap<K, V> narrowed(int side, K key, boolean inclusive) {
    return new SubMap<>(whole(), range().narrowed(tree(), side, key, inclusive));
  }

  private @Nullable Entry<K, V> nearest(@Nullable K key, boolean inclusive, int side) {
    TreeStore.Found<K, V> found = range().find(tree(), key, inclusive, side);
    return found == null ? null : new SimpleImmutableEntry<>(found.node().key, found.value());
  }

  private @Nullable Entry<K, V> poll(int side) {
    return TreeUpdates.poll(tree(), range(), side);
  }

  private long countByScan() {
    long[] count = {0};
    entries((key, value) -> key).scan(key -> ++count[0] < Integer.MAX_VALUE);
    return count[0];
  }
}
