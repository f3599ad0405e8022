package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.Collection;

/**
 * What the transactional sets have in common: each holds the keys of a map. It is public so that
 * the type which Java infers for a mix of them can be used, and it cannot be extended. Declare
 * variables as {@code Set}.
 *
 * @param <K> the type of the elements
 * @param <V> the type of the map's values
 */
public abstract class AbstractKeySet<K, V> extends SetView<K, V, K> {
  /** No map is rebuilt for fewer keys, and reading its size would only add conflicts. */
  private static final int MIN_BATCH = 512;

  AbstractKeySet() {}

  @Override
  final K element(K key, V value) {
    return key;
  }

  @Override
  final Object keyOf(Object key) {
    return key;
  }

  @Override
  public boolean contains(Object element) {
    return map().containsKey(element);
  }

  @Override
  public boolean remove(Object element) {
    return map().remove(element) != null;
  }

  /** As {@link #addAll(Collection)}, for a set whose map gives every key that one value. */
  final boolean addAll(Collection<? extends K> keys, V value) {
    Collection<? extends K> source = repeatable(keys);
    return source.size() < MIN_BATCH
        ? super.addAll(source)
        : Stm.atomic(() -> !hasAll(source) && addBatch(EntryList.of(source, value)));
  }

  /** A batch writes every key, which a call that adds none must not. */
  private boolean hasAll(Collection<? extends K> keys) {
    return keys.stream().allMatch(this::contains);
  }

  private boolean addBatch(EntryList<K, V> entries) {
    int before = size();
    map().setAll(entries);
    return size() != before;
  }
}
