package io.txsync.collections;

import io.txsync.stm.Stm;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * A stand-in for {@link ConcurrentSkipListSet} whose calls can be combined in a {@linkplain Stm
 * transaction}. It holds the keys of a {@link TxTreeMap}, and has that class's guarantees, costs
 * and differences from the JDK. Elements may not be null.
 *
 * <pre>{@code
 * NavigableSet<Integer> freeSeats = new TxTreeSet<>(allSeats);
 * Stm.atomic(() -> {
 *   Integer seat = freeSeats.pollFirst();
 *   if (seat != null) bookings.put(seat, guest);
 * });
 * }</pre>
 *
 * <p>{@code forEach}, {@code toArray} and the other reads of the whole set see one instant, and
 * hold no writer up.
 *
 * <p>The comparator, the filter of {@code removeIf}, and {@code contains} of the collection given
 * to {@code retainAll} <b>may run more than once</b>. See the {@linkplain io.txsync.collections
 * package} for callbacks and iterators.
 *
 * @param <E> the type of the elements
 */
public final class TxTreeSet<E> extends AbstractNavigableKeySet<E, Boolean>
    implements NavigableSet<E>, Cloneable, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Maps each element to true. */
  private final TxTreeMap<E, Boolean> map;

  /** Creates an empty set in the natural order of its elements. */
  public TxTreeSet() {
    this.map = new TxTreeMap<>();
  }

  /** Creates an empty set in the order of {@code comparator}, or the natural one if it is null. */
  public TxTreeSet(@Nullable Comparator<? super E> comparator) {
    this.map = new TxTreeMap<>(comparator);
  }

  /** Creates a set with the elements of {@code source}, in their natural order. */
  public TxTreeSet(Collection<? extends E> source) {
    this.map = new TxTreeMap<>(null, TxMap.<E>entriesFor(source));
  }

  /** Creates a set with the elements and the order of {@code source}. */
  public TxTreeSet(SortedSet<E> source) {
    this.map = new TxTreeMap<>(source.comparator(), TxMap.<E>entriesFor(source));
  }

  @Override
  public boolean addAll(Collection<? extends E> elements) {
    return addAll(elements, true);
  }

  /** Returns an unmodifiable copy of the elements of one instant, in the same order. */
  public NavigableSet<E> snapshot() {
    NavigableSet<E> copy = map.newOrdinaryKeySet();
    copy.addAll(elements());
    return Collections.unmodifiableNavigableSet(copy);
  }

  /** Returns an independent set with the elements of one instant, in the same order. */
  @Override
  public TxTreeSet<E> clone() {
    return new TxTreeSet<>(this);
  }

  @Override
  NavigableTxMap<E, Boolean> map() {
    return map;
  }

  @Override
  Boolean addedValue() {
    return true;
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
