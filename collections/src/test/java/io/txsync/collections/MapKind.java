package io.txsync.collections;

import java.util.Collection;
import java.util.Map;
import java.util.Set;

/** The maps on which the shared suites run. */
enum MapKind {
  HASH,
  TREE;

  <K, V> Map<K, V> empty() {
    return this == HASH ? new TxHashMap<>() : new TxTreeMap<>();
  }

  <K, V> Map<K, V> copyOf(Map<K, V> source) {
    return this == HASH ? new TxHashMap<>(source) : new TxTreeMap<>(source);
  }

  /** Maps each number below {@code size} to itself. */
  Map<Integer, Integer> numbers(int size) {
    Map<Integer, Integer> map = empty();
    for (int i = 0; i < size; i++) {
      map.put(i, i);
    }
    return map;
  }

  <K, V> Map<K, V> snapshot(Map<K, V> map) {
    return this == HASH ? ((TxHashMap<K, V>) map).snapshot() : ((TxTreeMap<K, V>) map).snapshot();
  }

  /** Returns the set that is built on this kind of map. */
  <E> Set<E> setOf(Collection<E> source) {
    return this == HASH ? new TxHashSet<>(source) : new TxTreeSet<>(source);
  }

  <E> Set<E> snapshot(Set<E> set) {
    return this == HASH ? ((TxHashSet<E>) set).snapshot() : ((TxTreeSet<E>) set).snapshot();
  }

  MapKind other() {
    return this == HASH ? TREE : HASH;
  }
}
