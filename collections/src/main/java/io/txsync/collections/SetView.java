package io.txsync.collections;

import java.util.Collection;
import java.util.Set;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** A view with distinct elements. */
abstract class SetView<K, V, E> extends MapView<K, V, E> implements Set<E> {
  /** Returns the key of an element that this view contains. */
  abstract Object keyOf(Object element);

  /** Takes time in proportion to the argument, and reads no other part of this set. */
  @Override
  public boolean removeAll(Collection<?> elements) {
    return applyToAll(elements, element -> element != null && remove(element));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (other == this) {
      return true;
    }
    if (!(other instanceof Set<?> set)) {
      return false;
    }
    if (!(set instanceof TxCollection) && set.size() != size()) {
      return false; // without copying it
    }
    Collection<?> theirs = repeatable(set);
    try {
      return readAtomically(theirs.size(), () -> theirs.size() == size() && isCoveredBy(theirs));
    } catch (ClassCastException incomparable) {
      return false;
    }
  }

  @Override
  public int hashCode() {
    int[] sum = {0};
    forEach(element -> sum[0] += element.hashCode());
    return sum[0];
  }

  @Override
  long lookUpsFor(Collection<?> wanted) {
    return wanted.size();
  }

  @Override
  int characteristics() {
    return super.characteristics() | Spliterator.DISTINCT;
  }

  /** Counts distinct matches, since a set with its own idea of equality may repeat an element. */
  @SuppressWarnings("unchecked") // the map has found the key
  private boolean isCoveredBy(Collection<?> theirs) {
    if (theirs instanceof SetView<?, ?, ?> view
        && view.map() instanceof TxHashMap
        && map() instanceof TxHashMap) {
      return containsAll(theirs); // both tell elements apart by equals, so none can repeat
    }
    Set<K> matches = map().newOrdinaryKeySet();
    for (Object element : theirs) {
      if (element == null || !contains(element) || !matches.add((K) keyOf(element))) {
        return false;
      }
    }
    return true;
  }
}
