package io.txsync.collections;

import java.util.Collection;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;

/** The deques that a contract holds for. The JDK's shows that the tests ask for the right thing. */
enum DequeKind {
  JDK,
  TX;

  <E> BlockingDeque<E> create(int capacity) {
    return this == JDK ? new LinkedBlockingDeque<>(capacity) : new TxDeque<>(capacity);
  }

  <E> BlockingDeque<E> copyOf(Collection<E> source) {
    return this == JDK ? new LinkedBlockingDeque<>(source) : new TxDeque<>(source);
  }
}
