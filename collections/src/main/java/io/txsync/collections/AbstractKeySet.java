package io.txsync.collections;

/**
 * What the transactional sets have in common: each holds the keys of a map. It is public so that
 * the type which Java infers for a mix of them can be used, and it cannot be extended. Declare
 * variables as {@code Set}.
 *
 * @param <K> the type of the elements
 * @param <V> the type of the map's values
 */
public abstract class AbstractKeySet<K, V> extends SetView<K, V, K> {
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
}
