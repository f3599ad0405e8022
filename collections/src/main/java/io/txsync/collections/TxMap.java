package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.KeyUpdate;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Spliterator;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@link TxHashMap} and {@link TxTreeMap} have in common: all of {@link ConcurrentMap}, made
 * atomic. It is public so that the type which Java infers for a mix of the two can be used, and it
 * cannot be extended. Declare variables as {@code ConcurrentMap}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public abstract class TxMap<K, V> implements ConcurrentMap<K, V> {
  TxMap() {}

  @Override
  public abstract @Nullable V get(Object key);

  /**
   * Maps {@code key} to {@code value}, or to nothing if that is null, and returns the old value.
   * The caller must be in a transaction.
   */
  abstract @Nullable V set(K key, @Nullable V value);

  /** The entries, as elements made by {@code element}, which may be called in a transaction. */
  abstract <E> Scannable<E> entries(BiFunction<K, V, E> element);

  /** Gives {@code key} what {@code remapping} makes of its value, and returns that. */
  abstract <F> @Nullable V update(
      K key, KeyUpdate.Remapping<K, V, F> remapping, F function, @Nullable V argument);

  /** Returns an element for each entry of one instant, in a list of the caller's own. */
  final <E> List<E> scan(BiFunction<K, V, E> element) {
    List<E> elements = new ArrayList<>();
    entries(element).scan(elements::add);
    return elements;
  }

  /** In a transaction: puts each of {@code entries}. */
  void setAll(EntryList<K, V> entries) {
    entries.forEach(this::set);
  }

  /** How many entries make {@link #trySetAll} worth a try. */
  abstract int minUnloggedEntries();

  /**
   * Puts all in one atomic step with no log, or returns false and puts none.
   *
   * @param isSourceCurrent must hold under the locks
   */
  abstract boolean trySetAll(EntryList<K, V> entries, BooleanSupplier isSourceCurrent);

  abstract <E> Iterator<E> iterator(BiFunction<K, V, E> element);

  /** {@link Spliterator#ORDERED} or 0. */
  abstract int order();

  /** Returns an empty ordinary set that tells keys apart as this map does. */
  Set<K> newOrdinaryKeySet() {
    return new HashSet<>();
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  @Override
  public boolean containsValue(Object value) {
    requireNonNull(value, "value");
    return !entries((key, each) -> each).scan(each -> each != value && !value.equals(each));
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public @Nullable V put(K key, V value) {
    requireNonNull(value, "value");
    return Stm.atomic(() -> set(key, value));
  }

  @Override
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value, "value");
    return Stm.atomic(
        () -> {
          V present = get(key);
          return present != null ? present : set(key, value);
        });
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> source) {
    PutAll.run(this, source);
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // the key is not stored; the result may be null
  public @Nullable V remove(Object key) {
    return Stm.atomic(() -> set((K) key, null));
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
    // Removing an absent key changes nothing, but waits for a function that is loading it.
    return Stm.atomic(() -> set(key, get(key) == null ? null : value));
  }

  @Override
  public boolean replace(K key, V oldValue, V newValue) {
    return setIfEqual(
        key, requireNonNull(oldValue, "oldValue"), requireNonNull(newValue, "newValue"));
  }

  /**
   * Returns the key's value, first storing the function's result if it has none, as {@link
   * #compute} would.
   */
  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V present = get(key); // the usual case writes nothing
    return present != null ? present : update(key, TxMap::loadIfAbsent, function, null);
  }

  /** As {@link #compute}, if the key has a value. */
  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return update(key, TxMap::remapIfPresent, function, null);
  }

  /**
   * Stores and returns the function's result, or removes the key if that is null.
   *
   * <p>Outside a transaction, the key is reserved while the function runs: other writers of that
   * key wait, and nobody else does. A function that uses no cell or transactional collection runs
   * once. What one does to those, this map included, is atomic with the call, and a conflict over
   * them runs it again. If it writes this very key, its result overrides that. The {@linkplain
   * io.txsync.collections package} has the rest.
   */
  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return update(key, TxMap::remap, function, null);
  }

  /**
   * Stores {@code value} if the key has none, and otherwise combines the two as {@link #compute}
   * would.
   */
  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return update(key, TxMap::combine, function, value);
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

  /** Runs {@code action} once for each entry of one instant. It may change the map. */
  @Override
  public void forEach(BiConsumer<? super K, ? super V> action) {
    requireNonNull(action, "action");
    entries(Map::entry)
        .scan(
            entry -> {
              action.accept(entry.getKey(), entry.getValue());
              return true;
            });
  }

  @Override
  public Collection<V> values() {
    return new ValuesView<>(this);
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return new EntrySetView<>(this);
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

  /** A function may be changing the value in place, so it is compared with the key reserved. */
  private boolean setIfEqual(K key, Object expected, @Nullable V value) {
    if (Stm.inTransaction()) {
      return setIfEqualInTransaction(key, expected, value);
    }
    boolean[] matched = {false};
    update(
        key,
        (wanted, unused, replacement, present) -> {
          matched[0] = matches(wanted, present);
          return matched[0] ? replacement : present;
        },
        expected,
        value);
    return matched[0];
  }

  private static <K, V> @Nullable V loadIfAbsent(
      Function<? super K, ? extends @Nullable V> function,
      K key,
      @Nullable V unused,
      @Nullable V old) {
    return old != null ? old : function.apply(key);
  }

  private static <K, V> @Nullable V remapIfPresent(
      BiFunction<? super K, ? super V, ? extends @Nullable V> function,
      K key,
      @Nullable V unused,
      @Nullable V old) {
    return old == null ? null : function.apply(key, old);
  }

  private static <K, V> @Nullable V remap(
      BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function,
      K key,
      @Nullable V unused,
      @Nullable V old) {
    return function.apply(key, old);
  }

  private static <K, V> @Nullable V combine(
      BiFunction<? super V, ? super V, ? extends @Nullable V> function,
      K unused,
      @Nullable V value,
      @Nullable V old) {
    return old == null ? value : function.apply(old, requireNonNull(value));
  }

  private static boolean matches(Object expected, @Nullable Object present) {
    return present != null && (expected == present || expected.equals(present));
  }

  private boolean setIfEqualInTransaction(K key, Object expected, @Nullable V value) {
    return Stm.atomic(
        () -> {
          boolean matches = matches(expected, get(key));
          if (matches) {
            set(key, value);
          }
          return matches;
        });
  }

  static <K, V> List<Entry<K, V>> entriesOf(Map<? extends K, ? extends V> source) {
    List<Entry<K, V>> entries = new ArrayList<>();
    source.forEach((key, value) -> entries.add(Map.entry(key, value)));
    return entries;
  }

  /** Returns the entries by which a map stands for a set of {@code keys}. */
  static <K> List<Entry<K, Boolean>> entriesFor(Collection<? extends K> keys) {
    List<Entry<K, Boolean>> entries = new ArrayList<>();
    keys.forEach(key -> entries.add(Map.entry(key, true)));
    return entries;
  }

  /**
   * Writes each key and value of a snapshot, then null. There is no count for a reader to trust.
   */
  final void writeEntries(ObjectOutputStream out) throws IOException {
    for (Entry<K, V> entry : scan(Map::entry)) {
      out.writeObject(entry.getKey());
      out.writeObject(entry.getValue());
    }
    out.writeObject(null);
  }
}
