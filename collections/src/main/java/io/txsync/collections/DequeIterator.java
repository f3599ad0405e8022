package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.TxListNode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows the links toward one end, past any removed nodes. It needs no transaction to do so. */
final class DequeIterator<E> extends Lookahead<TxListNode<E>, E> {
  private final DequeStore<E> store;
  private final int end;

  /**
   * The next node to look at. It is one ahead of the last element found, because a step from that
   * element, were the caller to remove it, could lead to what has since been added behind it.
   */
  private @Nullable TxListNode<E> cursor;

  /** What the last node found held at the time. */
  private @Nullable E element;

  DequeIterator(DequeStore<E> store, int end) {
    this.store = store;
    this.end = end;
    this.cursor = store.sentinel(DequeStore.opposite(end));
  }

  @Override
  @Nullable TxListNode<E> advance() {
    while (cursor != null) {
      TxListNode<E> node = cursor;
      element = node.value();
      cursor = store.step(node, end);
      if (element != null) {
        return node;
      }
    }
    return null;
  }

  @Override
  E elementAt(TxListNode<E> node) {
    return Objects.requireNonNull(element);
  }

  @Override
  void removeAt(TxListNode<E> node) {
    Stm.atomic(() -> store.remove(node));
  }
}
