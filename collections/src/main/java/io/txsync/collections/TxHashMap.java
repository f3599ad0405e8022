package io.txsync.collections;

import static io.txsync.collections.HashStore.hash;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A stand-in for {@link ConcurrentHashMap} whose calls can be combined in a {@linkplain Stm
 * transaction}. Keys and values may not be null.
 *
 * <pre>{@code
 * ConcurrentMap<String, Order> open = new TxHashMap<>(), shipped = new TxHashMap<>();
 * Stm.atomic(() -> {
 *   Order order = open.remove(id);
 *   if (order != null) shipped.put(id, order); // nobody sees it in both maps, or in neither
 * });
 * }</pre>
 *
 * <p>Each call on the map or a view, bulk calls included, is atomic by itself and joins an
 * enclosing transaction. A call that throws changes nothing.
 *
 * <p>Outside a transaction, iterators and streams are weakly consistent: they yield once each key
 * that stays in the map, and may or may not yield the others. Inside one they are exact, except
 * that keys which the transaction adds along the way may be left out. An iterator's position is not
 * rolled back, so create it in the transaction that uses it.
 *
 * <h2>Callbacks</h2>
 *
 * <p><b>These run in a transaction, under no lock, and may run more than once:</b> the functions of
 * {@code computeIfAbsent}, {@code computeIfPresent}, {@code compute}, {@code merge} and {@code
 * replaceAll}, the filter of {@code removeIf}, and {@code contains} of the collection given to
 * {@code retainAll} or {@code values().removeAll}. What they do to cells and transactional
 * collections, this map included, takes effect once. They should have no other effect; in
 * particular, they should return a new value and not modify the old one.
 *
 * <p>The action of {@code forEach} runs once for each entry of a snapshot, after the snapshot is
 * taken, and may do anything. A collection or map given to a bulk call is iterated once at most. Of
 * course, an enclosing transaction that runs again makes the whole call again.
 *
 * <h2>Other differences from {@code ConcurrentHashMap}</h2>
 *
 * <ul>
 *   <li>{@code size} is exact. So are {@code forEach}, {@code toArray}, {@code toString}, {@code
 *       hashCode}, {@code containsValue} and serialization, which take memory in proportion to the
 *       table and may hold writers off while they read it. Iterators and streams do neither.
 *   <li>The constructor allocates the table, and {@code clear} shrinks it to that size again.
 *   <li>{@code removeAll} on the key and entry sets always matches by {@code equals}, whatever the
 *       argument's own notion of equality.
 *   <li>The class is final and has only the methods of {@link ConcurrentMap}. Its views are not
 *       serializable, and its order of iteration may differ.
 * </ul>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TxHashMap<K, V> implements ConcurrentMap<K, V>, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Serialized as a proxy that holds nothing. */
  final HashStore<K, V> store;

  /** Creates an empty map. */
  public TxHashMap() {
    this(new HashStore<K, V>(HashStore.DEFAULT_LENGTH));
  }

  /**
   * Creates an empty map with room for {@code initialCapacity} entries.
   *
   * @throws IllegalArgumentException if the capacity is negative
   */
  public TxHashMap(int initialCapacity) {
    this(initialCapacity, 0.75f);
  }

  /**
   * Creates an empty map that {@code initialCapacity} entries would fill to {@code loadFactor} at
   * most. The load factor affects only the initial size.
   *
   * @throws IllegalArgumentException if the capacity is negative or the load factor not positive
   */
  public TxHashMap(int initialCapacity, float loadFactor) {
    this(initialCapacity, loadFactor, 1);
  }

  /**
   * As {@link #TxHashMap(int, float)}, with room for at least {@code concurrencyLevel} entries.
   *
   * @throws IllegalArgumentException if the capacity is negative, or another argument not positive
   */
  public TxHashMap(int initialCapacity, float loadFactor, int concurrencyLevel) {
    this(new HashStore<K, V>(initialLength(initialCapacity, loadFactor, concurrencyLevel)));
  }

  /** Creates a map with the entries of {@code source}. */
  public TxHashMap(Map<? extends K, ? extends V> source) {
    this(HashStore.<K, V>of(entriesOf(source)));
  }

  TxHashMap(HashStore<K, V> store) {
    this.store = store;
  }

  @Override
  public int size() {
    return (int) Math.min(store.size(), Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return store.size() == 0;
  }

  @Override
  public @Nullable V get(Object key) {
    return store.get(hash(key), key);
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  @Override
  public boolean containsValue(Object value) {
    return values().contains(value);
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public @Nullable V put(K key, V value) {
    requireNonNull(value, "value");
    int hash = hash(key);
    return Stm.atomic(() -> store.set(hash, key, value));
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value, "value");
    int hash = hash(key);
    return Stm.atomic(
        () -> {
          V present = store.get(hash, key);
          return present != null ? present : store.set(hash, key, value);
        });
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> source) {
    if (source.entrySet() instanceof TxCollection) {
      Stm.atomic(() -> source.forEach(this::put));
    } else {
      List<Entry<K, V>> entries = entriesOf(source);
      Stm.atomic(() -> entries.forEach(entry -> put(entry.getKey(), entry.getValue())));
    }
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // the key is not stored; the result may be null
  public @Nullable V remove(Object key) {
    int hash = hash(key);
    return Stm.atomic(() -> store.set(hash, (K) key, null));
  }

  @Override
  @SuppressWarnings("unchecked") // a removal never stores the key
  public boolean remove(Object key, @Nullable Object value) {
    requireNonNull(key, "key");
    return value != null && setIfEqual((K) key, value, null);
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public @Nullable V replace(K key, V value) {
    requireNonNull(value, "value");
    int hash = hash(key);
    return Stm.atomic(() -> store.get(hash, key) == null ? null : store.set(hash, key, value));
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    return setIfEqual(
        key, requireNonNull(oldValue, "oldValue"), requireNonNull(newValue, "newValue"));
  }

  /**
   * Returns the key's value, first storing the function's result if it has none. The function
   * <b>may run more than once</b>, and in several threads at a time, but all callers get the one
   * result that is stored. To create something costly just once, store a lazy holder for it.
   */
  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V present = get(key); // the usual case needs no transaction
    return present != null
        ? present
        : compute(key, (unused, value) -> value != null ? value : function.apply(key));
  }

  /** As {@link #compute}, if the key has a value. The function may run more than once. */
  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return compute(key, (unused, value) -> value == null ? null : function.apply(key, value));
  }

  /**
   * Stores and returns the function's result, or removes the key if that is null. The function
   * <b>may run more than once</b>. It may use this map; if it writes this very key, its result
   * overrides that.
   */
  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    int hash = hash(key);
    return Stm.atomic(
        () -> {
          V value = function.apply(key, store.get(hash, key));
          store.set(hash, key, value);
          return value;
        });
  }

  /**
   * Stores {@code value} if the key has none, and otherwise combines the two as {@link #compute}
   * would. The function may run more than once.
   */
  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return compute(key, (unused, old) -> old == null ? value : function.apply(old, value));
  }

  /** Replaces all values in one atomic step. The function may run more than once for an entry. */
  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function, "function");
    Stm.atomic(
        () -> {
          for (Entry<K, V> entry : entrySet()) {
            replace(entry.getKey(), function.apply(entry.getKey(), entry.getValue()));
          }
        });
  }

  /** Takes a snapshot, and then runs {@code action} once for each entry in it. */
  @Override
  public void forEach(BiConsumer<? super K, ? super V> action) {
    requireNonNull(action, "action");
    for (Node<K, V> node : store.snapshot()) {
      action.accept(node.key, node.value);
    }
  }

  @Override
  public void clear() {
    store.clear();
  }

  @Override
  public Set<K> keySet() {
    return new HashView.Keys<>(this);
  }

  @Override
  public Collection<V> values() {
    return new HashView.Values<>(this);
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return new HashView.Entries<>(this);
  }

  @Override
  @SuppressWarnings("UndefinedEquals") // both are sets
  public boolean equals(@Nullable Object other) {
    return other == this || (other instanceof Map<?, ?> map && entrySet().equals(map.entrySet()));
  }

  @Override
  public int hashCode() {
    return entrySet().hashCode();
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    forEach((key, value) -> text.add(describe(key) + "=" + describe(value)));
    return text.toString();
  }

  private Object describe(Object part) {
    return part == this ? "(this Map)" : part;
  }

  private boolean setIfEqual(K key, Object expected, @Nullable V value) {
    int hash = hash(key);
    return Stm.atomic(
        () -> {
          V present = store.get(hash, key);
          boolean matches = present != null && (expected == present || expected.equals(present));
          if (matches) {
            store.set(hash, key, value);
          }
          return matches;
        });
  }

  private static <K, V> List<Entry<K, V>> entriesOf(Map<? extends K, ? extends V> source) {
    List<Entry<K, V>> entries = new ArrayList<>();
    source.forEach((key, value) -> entries.add(Map.entry(key, value)));
    return entries;
  }

  private static int initialLength(int capacity, float loadFactor, int concurrencyLevel) {
    if (capacity < 0) {
      throw new IllegalArgumentException("initialCapacity is negative: " + capacity);
    }
    if (Float.isNaN(loadFactor) || loadFactor <= 0) {
      throw new IllegalArgumentException("loadFactor is not positive: " + loadFactor);
    }
    if (concurrencyLevel <= 0) {
      throw new IllegalArgumentException("concurrencyLevel is not positive: " + concurrencyLevel);
    }
    return HashStore.lengthFor(Math.max(capacity, concurrencyLevel) / (double) loadFactor);
  }

  /**
   * Writes a snapshot.
   *
   * @serialData each key and its value, then null; there is no count for a reader to trust
   */
  @Serial
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    for (Node<K, V> node : store.snapshot()) {
      out.writeObject(node.key);
      out.writeObject(node.value);
    }
    out.writeObject(null);
  }

  @Serial
  @SuppressWarnings("unchecked") // as with any collection, the stream's types cannot be checked
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    if (store == null) {
      throw new InvalidObjectException("The map has no table");
    }
    for (Object key = in.readObject(); key != null; key = in.readObject()) {
      Object value = in.readObject();
      if (value == null) {
        throw new InvalidObjectException("A key has no value");
      }
      put((K) key, (V) value);
    }
  }
}
