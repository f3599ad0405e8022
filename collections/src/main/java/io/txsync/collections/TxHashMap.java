package io.txsync.collections;

import static io.txsync.collections.HashStore.hash;
import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.KeyUpdate;
import io.txsync.stm.parts.SlotUpdates;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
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
 * enclosing transaction. Outside a transaction, iterators and streams are weakly consistent. Inside
 * one they are exact, except that keys which the transaction adds along the way may be left out.
 *
 * <p>Outside a transaction, the function of {@code computeIfAbsent}, {@code computeIfPresent},
 * {@code compute} or {@code merge} runs once, with its key reserved; see {@link #compute}. <b>These
 * run in a transaction and may run more than once:</b> the function of {@code replaceAll}, the
 * filter of {@code removeIf}, and {@code contains} of the collection given to {@code retainAll} or
 * {@code values().removeAll}. See the {@linkplain io.txsync.collections package} for what callbacks
 * may do.
 *
 * <p>The {@code forEach}, {@code search} and {@code reduce} methods that take a {@code
 * parallelismThreshold} work on the entries of one instant. If there are at least that many, they
 * copy them and run as a parallel stream does. Otherwise, and always inside a transaction or a
 * snapshot, they run in the calling thread. A function's null result stands for none. A reducer
 * should be associative and commutative.
 *
 * <h2>Differences from {@code ConcurrentHashMap}</h2>
 *
 * <ul>
 *   <li>{@code size} is exact. So are {@code forEach}, {@code toArray}, {@code toString}, {@code
 *       hashCode}, {@code containsValue} and serialization, which read a snapshot and hold no
 *       writer up.
 *   <li>The constructor allocates the table, and {@code clear} shrinks it to that size again.
 *   <li>{@code removeAll} on the key and entry sets always matches by {@code equals}, whatever the
 *       argument's own notion of equality.
 *   <li>{@link #keySet()} returns a plain {@link Set}, not a {@link KeySetView}.
 *   <li>The class is final. Its order of iteration may differ.
 * </ul>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TxHashMap<K, V> extends AbstractBulkMap<K, V>
    implements ConcurrentMap<K, V>, Serializable {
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

  /** Returns a new, empty set that holds the keys of a new map. */
  public static <K> KeySetView<K, Boolean> newKeySet() {
    return new TxHashMap<K, Boolean>().keySet(true);
  }

  /**
   * As {@link #newKeySet()}, with room for {@code initialCapacity} elements.
   *
   * @throws IllegalArgumentException if the capacity is negative
   */
  public static <K> KeySetView<K, Boolean> newKeySet(int initialCapacity) {
    return new TxHashMap<K, Boolean>(initialCapacity).keySet(true);
  }

  /** Returns the exact number of entries, which may be more than {@link #size} can tell. */
  public long mappingCount() {
    return store.size();
  }

  /** The same as {@link #containsValue}, under the name that {@code Hashtable} gave it. */
  public boolean contains(Object value) {
    return containsValue(value);
  }

  /** Returns the keys, as an iterator would. */
  public Enumeration<K> keys() {
    return Collections.enumeration(keySet());
  }

  /** Returns the values, as an iterator would. */
  public Enumeration<V> elements() {
    return Collections.enumeration(values());
  }

  @Override
  public int size() {
    return (int) Math.min(store.size(), Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return store.isEmpty();
  }

  @Override
  public @Nullable V get(Object key) {
    return store.get(hash(key), key);
  }

  @Override
  public @Nullable V put(K key, V value) {
    return HashUpdates.setAtomically(store, hash(key), key, requireNonNull(value, "value"), false);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    return HashUpdates.setAtomically(store, hash(key), key, requireNonNull(value, "value"), true);
  }

  @Override
  @SuppressWarnings("unchecked") // a removal never stores the key
  public @Nullable V remove(Object key) {
    return HashUpdates.setAtomically(store, hash(key), (K) key, null, false);
  }

  @Override
  public void clear() {
    store.clear();
  }

  /** Runs {@code action} once for each entry of one instant. */
  @Override
  public void forEach(BiConsumer<? super K, ? super V> action) {
    requireNonNull(action, "action");
    store.scan(
        node -> {
          action.accept(node.key, node.value);
          return true;
        });
  }

  /** Replaces all values in one atomic step. The function may run more than once for an entry. */
  @Override
  public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
    requireNonNull(function, "function");
    Stm.atomic(
        () -> {
          if (!store.prefersRebuilding(store.size())
              || !Rebuilds.unlessMapIsWritten(
                  store.reservations,
                  () ->
                      store.rebuilt(
                          (key, value) -> requireNonNull(function.apply(key, value), "value"),
                          new EntryList<>(0)),
                  store::replaceTable)) {
            super.replaceAll(function);
          }
        });
  }

  @Override
  public Set<K> keySet() {
    return new io.txsync.collections.KeySetView<>(this);
  }

  /**
   * Returns a live view of the keys, whose {@code add} maps an absent key to {@code mappedValue}.
   */
  public KeySetView<K, V> keySet(V mappedValue) {
    return new KeySetView<>(this, requireNonNull(mappedValue, "mappedValue"));
  }

  /** Returns an unmodifiable copy of the entries of one instant. */
  public Map<K, V> snapshot() {
    Map<K, V> copy = new LinkedHashMap<>();
    forEach(copy::put);
    return Collections.unmodifiableMap(copy);
  }

  @Override
  @Nullable V set(K key, @Nullable V value) {
    return HashUpdates.set(store, hash(key), key, value);
  }

  @Override
  void setAll(EntryList<K, V> entries) {
    if (store.prefersRebuilding(entries.size())) {
      store.replaceTable(store.rebuilt((key, value) -> value, entries));
    } else {
      super.setAll(entries);
    }
  }

  @Override
  int minUnloggedEntries() {
    return HashBatch.MIN_ENTRIES;
  }

  @Override
  boolean trySetAll(EntryList<K, V> entries, BooleanSupplier isSourceCurrent) {
    return HashBatch.tryPutAll(store, entries, isSourceCurrent);
  }

  @Override
  <E> Scannable<E> entries(BiFunction<K, V, E> element) {
    return store.map(node -> element.apply(node.key, node.value));
  }

  @Override
  @SuppressWarnings("unchecked") // anything but the marker is a V
  <F> @Nullable V update(
      K key, KeyUpdate.Remapping<K, V, F> remapping, F function, @Nullable V argument) {
    int hash = HashStore.hash(key);
    Object result = SlotUpdates.tryRun(store, store.root, hash, key, remapping, function, argument);
    return result != SlotUpdates.NOT_RUN
        ? (V) result
        : KeyUpdate.run(store, hash, key, remapping, function, argument);
  }

  @Override
  <E> Iterator<E> iterator(BiFunction<K, V, E> element) {
    return new HashIterator<>(store, element);
  }

  @Override
  int order() {
    return 0;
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
    writeEntries(out);
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    Serials.readFields(in);
    Serials.require(store, "table");
    Serials.readEntries(in, this);
  }

  /**
   * A live view of a map's keys to which keys can be added, like {@link
   * ConcurrentHashMap.KeySetView}.
   *
   * @param <K> the type of the keys
   * @param <V> the type of the map's values
   */
  public static final class KeySetView<K, V> extends AbstractKeySet<K, V>
      implements Set<K>, Serializable {
    @Serial private static final long serialVersionUID = 1;

    /** The map whose keys these are. */
    private final TxHashMap<K, V> map;

    /** The value to which an added key maps. */
    @SuppressWarnings("serial") // it must be serializable only if the view is serialized
    private final V mappedValue;

    private KeySetView(TxHashMap<K, V> map, V mappedValue) {
      this.map = map;
      this.mappedValue = mappedValue;
    }

    /** Returns the map whose keys these are. */
    public TxHashMap<K, V> getMap() {
      return map;
    }

    /** Returns the value to which an added key maps. */
    public V getMappedValue() {
      return mappedValue;
    }

    /** Maps {@code key} to {@link #getMappedValue}, unless it has a value. */
    @Override
    public boolean add(K key) {
      return map.putIfAbsent(key, mappedValue) == null;
    }

    @Override
    TxMap<K, V> map() {
      return map;
    }

    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      Serials.readFields(in);
      Serials.require(map, "map");
      Serials.require(mappedValue, "mapped value");
    }
  }
}
