package io.txsync.collections;

import io.txsync.stm.Stm;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A stand-in for {@link ConcurrentHashMap#newKeySet()} whose calls can be combined in a {@linkplain
 * Stm transaction}. It holds the keys of a {@link TxHashMap}, and has that class's guarantees and
 * costs. Elements may not be null.
 *
 * <pre>{@code
 * Set<String> idle = new TxHashSet<>(), busy = new TxHashSet<>();
 * boolean started = Stm.atomic(() -> idle.remove(worker) && busy.add(worker));
 * }</pre>
 *
 * <p>{@code forEach}, {@code toArray} and the other reads of the whole set see one instant, and
 * hold no writer up.
 *
 * <p>The filter of {@code removeIf}, and {@code contains} of the collection given to {@code
 * retainAll}, <b>may run more than once</b>. See the {@linkplain io.txsync.collections package} for
 * callbacks and iterators.
 *
 * @param <E> the type of the elements
 */
public final class TxHashSet<E> extends AbstractKeySet<E, Boolean> implements Set<E>, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Maps each element to true. */
  private final TxHashMap<E, Boolean> map;

  /** Creates an empty set. */
  public TxHashSet() {
    this.map = new TxHashMap<>();
  }

  /**
   * Creates an empty set with room for {@code initialCapacity} elements.
   *
   * @throws IllegalArgumentException if the capacity is negative
   */
  public TxHashSet(int initialCapacity) {
    this.map = new TxHashMap<>(initialCapacity);
  }

  /** Creates a set with the elements of {@code source}. */
  public TxHashSet(Collection<? extends E> source) {
    this.map = new TxHashMap<>(HashStore.of(TxMap.<E>entriesFor(source)));
  }

  @Override
  public boolean add(E element) {
    return map.putIfAbsent(element, true) == null;
  }

  @Override
  public boolean addAll(Collection<? extends E> elements) {
    return addAll(elements, true);
  }

  /** Returns an unmodifiable copy of the elements of one instant. */
  public Set<E> snapshot() {
    return Collections.unmodifiableSet(new LinkedHashSet<>(elements()));
  }

  @Override
  TxMap<E, Boolean> map() {
    return map;
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(map, "map");
  }
}
