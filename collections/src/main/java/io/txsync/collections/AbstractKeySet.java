package io.txsync.collections;

/** The keys of a map. */
abstract class AbstractKeySet<K, V> extends SetView<K, V, K> {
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
