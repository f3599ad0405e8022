package io.txsync.collections;

import static io.txsync.collections.TreeNode.NEXT;
import static io.txsync.collections.TreeNode.RIGHT;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.KeyUpdate;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A {@link KeyRange} of a tree: a whole {@link TxTreeMap}, or any of its sub-maps. */
abstract class NavigableTxMap<K, V> extends TxMap<K, V> implements ConcurrentNavigableMap<K, V> {
  abstract TxTreeMap<K, V> whole();

  abstract KeyRange<K> range();

  @Override
  public int size() {
    long size = range().isUnlimited() ? tree().size.get() : scan((key, value) -> key).size();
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
  public void clear() {
    if (range().isUnlimited()) {
      tree().clear();
    } else {
      Stm.atomic(() -> scan((key, value) -> key).forEach(key -> set(key, null)));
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
    return tailMap(fromKey, fromInclusive).headMap(toKey, toInclusive);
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
      return tree().set(requireInRange(key), value);
    }
    return range().contains(tree(), requireNonNull(key, "key")) ? tree().set(key, null) : null;
  }

  @Override
  final <E> Scannable<E> entries(BiFunction<K, V, E> element) {
    return new Scannable<>() {
      @Override
      public @Nullable CellReader tryOpen() {
        return null;
      }

      @Override
      public boolean visit(CellReader reader, Predicate<? super E> visitor) {
        List<E> elements = scanUpward(element);
        if (range().forward() != RIGHT) {
          Collections.reverse(elements);
        }
        return elements.stream().allMatch(visitor);
      }
    };
  }

  @Override
  final KeyUpdate<K, V> updateOf(K updated, Object function, UnaryOperator<@Nullable V> update) {
    return new KeyUpdate<>(
        tree().reservations, requireNonNull(updated, "key"), 0, function, update) {
      @Override
      protected @Nullable V get() {
        return NavigableTxMap.this.get(key);
      }

      @Override
      protected void set(@Nullable V value) {
        NavigableTxMap.this.set(key, value);
      }
    };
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

  private TreeStore<K, V> tree() {
    return whole().store;
  }

  private SubMap<K, V> narrowed(int side, K key, boolean inclusive) {
    return new SubMap<>(whole(), range().narrowed(tree(), side, key, inclusive));
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable Entry<K, V> nearest(@Nullable K key, boolean inclusive, int side) {
    return Stm.atomic(
        () -> {
          TreeNode<K, V> node = range().nearest(tree(), key, inclusive, side);
          return node == null ? null : new SimpleImmutableEntry<>(node.key, node.value());
        });
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private @Nullable Entry<K, V> poll(int side) {
    return Stm.atomic(
        () -> {
          TreeNode<K, V> node = range().nearest(tree(), null, true, side);
          return node == null ? null : new SimpleImmutableEntry<>(node.key, set(node.key, null));
        });
  }

  private <E> List<E> scanUpward(BiFunction<K, V, E> element) {
    List<E> elements = new ArrayList<>();
    TreeNode<K, V> node = range().nearest(tree(), null, true, RIGHT);
    while (node != null && !range().isBeyond(tree(), node.key, RIGHT)) {
      elements.add(element.apply(node.key, requireNonNull(node.value())));
      node = node.link(NEXT);
    }
    return elements;
  }
}
