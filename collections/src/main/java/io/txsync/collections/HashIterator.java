package io.txsync.collections;

import io.txsync.stm.Stm;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Walks the slots of the table that was the root at the start, following forwards, and so meets
 * each hash once. Each key is looked up again when its turn comes, because the caller may have
 * changed or cleared the map since the key's bucket was read.
 */
final class HashIterator<K, V, E> implements Iterator<E> {
  private final HashStore<K, V> store;
  private final Function<Node<K, V>, E> element;
  private final Table<K, V> table;
  private final ArrayDeque<Node<K, V>> candidates = new ArrayDeque<>();
  private int nextSlot;

  /** What {@link #hasNext} has promised. */
  private @Nullable Node<K, V> upcoming;

  private @Nullable Node<K, V> removable;

  HashIterator(HashStore<K, V> store, Function<Node<K, V>, E> element) {
    this.store = store;
    this.element = element;
    this.table = store.table();
  }

  @Override
  public boolean hasNext() {
    return peek() != null;
  }

  @Override
  public E next() {
    Node<K, V> node = peek();
    if (node == null) {
      throw new NoSuchElementException();
    }
    upcoming = null;
    removable = node;
    return element.apply(node);
  }

  @Override
  public void remove() {
    Node<K, V> node = removable;
    if (node == null) {
      throw new IllegalStateException("remove() must follow next()");
    }
    Stm.atomic(
        () -> {
          store.set(node.hash, node.key, null);
        });
    removable = null;
  }

  private @Nullable Node<K, V> peek() {
    while (upcoming == null) {
      Node<K, V> candidate = candidates.poll();
      if (candidate != null) {
        upcoming = store.find(candidate.hash, candidate.key);
      } else if (nextSlot < table.length()) {
        table.visit(nextSlot++, bucket -> bucket.forEach(candidates::add));
      } else {
        break;
      }
    }
    return upcoming;
  }
}
