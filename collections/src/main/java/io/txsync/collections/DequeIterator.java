package io.txsync.collections;

import io.txsync.collections.DequeStore.Link;
import io.txsync.stm.Stm;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows the links toward one end, past any removed nodes. It needs no transaction to do so. */
final class DequeIterator<E> extends Lookahead<Link<E>, E> {
  private final DequeStore<E> store;
  private final int end;
  private Link<E> last;

  /** What {@link #last} held when it was reached. */
  private @Nullable E element;

  DequeIterator(DequeStore<E> store, int end) {
    this.store = store;
    this.end = end;
    this.last = store.sentinel(DequeStore.opposite(end));
  }

  @Override
  @Nullable Link<E> advance() {
    for (Link<E> node = store.step(last, end); node != null; node = store.step(node, end)) {
      element = node.value();
      if (element != null) {
        last = node;
        return node;
      }
    }
    return null;
  }

  @Override
  E elementAt(Link<E> node) {
    return Objects.requireNonNull(element);
  }

  @Override
  void removeAt(Link<E> node) {
    Stm.atomic(() -> store.remove(node));
  }
}
