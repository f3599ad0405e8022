package io.txsync.collections;

import java.util.Comparator;
import java.util.Spliterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adds a comparator to an ordered spliterator; those of {@code Spliterators} cannot report one. */
final class SortedSpliterator<E> implements Spliterator<E> {
  private final Spliterator<E> ordered;
  private final @Nullable Comparator<? super E> comparator;

  SortedSpliterator(Spliterator<E> ordered, @Nullable Comparator<? super E> comparator) {
    this.ordered = ordered;
    this.comparator = comparator;
  }

  @Override
  public boolean tryAdvance(Consumer<? super E> action) {
    return ordered.tryAdvance(action);
  }

  @Override
  public @Nullable Spliterator<E> trySplit() {
    Spliterator<E> prefix = ordered.trySplit();
    return prefix == null ? null : new SortedSpliterator<>(prefix, comparator);
  }

  @Override
  public long estimateSize() {
    return ordered.estimateSize();
  }

  @Override
  public int characteristics() {
    return ordered.characteristics() | SORTED;
  }

  @Override
  public @Nullable Comparator<? super E> getComparator() {
    return comparator;
  }
}
