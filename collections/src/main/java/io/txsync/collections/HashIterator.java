package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.ArrayDeque;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks the slots of the table that was the root at the start, following forwards, and so meets
 * each hash once. Each key is looked up again when its turn comes, because the caller may have
 * changed or cleared the map since the key's bucket was read.
 */
final class HashIterator<K, V, E> extends Lookahead<Node<K, V>, E> {
  private final HashStore<K, V> store;
  private final BiFunction<K, V, E> element;
  private final Table<K, V> table;
  private final ArrayDeque<Node<K, V>> candidates = new ArrayDeque<>();
  private int nextSlot;

  HashIterator(HashStore<K, V> store, BiFunction<K, V, E> element) {
    this.store = store;
    this.element = element;
    this.table = store.table();
  }

  @Override
  @Nullable Node<K, V> advance() {
    while (true) {
      Node<K, V> candidate = candidates.poll();
      if (candidate != null) {
        Node<K, V> node = store.find(candidate.hash, candidate.key);
        if (node != null) {
          return node;
        }
      } else if (nextSlot < table.length()) {
        table.visit(nextSlot++, bucket -> bucket.forEach(candidates::add));
      } else {
        return null;
      }
    }
  }

  @Override
  E elementAt(Node<K, V> node) {
    return element.apply(node.key, node.value);
  }

  @Override
  void removeAt(Node<K, V> node) {
    Stm.atomic(
        () -> {
          store.set(node.hash, node.key, null);
        });
  }
}
