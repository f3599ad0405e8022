package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.TxListNode;
import org.jspecify.annotations.Nullable;

/**
 * Follows the links toward one end, past any removed nodes. It needs a transaction only after a run
 * of nodes has been detached, to see whether it stands on one of them.
 */
final class DequeIterator<E> extends Lookahead<DequeIterator.Stop<E>, E> {
  /** A node, with its element and the count of detached nodes when it was in the list. */
  record Stop<E>(TxListNode<E> node, E element, long detached) {}

  private final DequeStore<E> store;
  private final int end;

  /**
   * The next node to look at. It is one ahead of the last element found, because a step from that
   * element, were the caller to remove it, could lead to what has since been added behind it.
   */
  private @Nullable TxListNode<E> cursor;

  /** The count of detached nodes at some time before the cursor left the list, if it has. */
  private long detached;

  DequeIterator(DequeStore<E> store, int end) {
    this.store = store;
    this.end = end;
    this.cursor = store.sentinel(DequeStore.opposite(end));
  }

  @Override
  @Nullable Stop<E> advance() {
    TxListNode<E> start = store.sentinel(DequeStore.opposite(end));
    while (cursor != null) {
      TxListNode<E> node = cursor;
      E element = node.value();
      long detachedNow = store.detached.get(); // after the element, to vouch for it
      if (element != null && detachedNow != detached && !isInList(node)) {
        cursor = end == DequeStore.BACK ? start : null; // all that was in front of it has gone too
        continue;
      }
      if (element != null || node == start) {
        detached = detachedNow;
      }
      cursor = store.step(node, end);
      if (element != null) {
        return new Stop<>(node, element, detachedNow);
      }
    }
    return null;
  }

  @Override
  E elementAt(Stop<E> stop) {
    return stop.element();
  }

  @Override
  void removeAt(Stop<E> stop) {
    Stm.atomic(
        () -> {
          if (store.isInList(stop.node(), stop.detached())) {
            store.remove(stop.node());
          }
        });
  }

  private boolean isInList(TxListNode<E> node) {
    return Stm.atomic(() -> store.isInList(node, detached));
  }
}
