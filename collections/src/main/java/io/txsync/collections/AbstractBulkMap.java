package io.txsync.collections;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;
import java.util.function.ToLongBiFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The {@code forEach}, {@code search} and {@code reduce} families of {@code ConcurrentHashMap},
 * each in terms of a {@link Traversal} of the keys, the values or the entries.
 */
abstract class AbstractBulkMap<K, V> extends TxMap<K, V> {
  /** Runs {@code action} for each key and its value. */
  public void forEach(long parallelismThreshold, BiConsumer<? super K, ? super V> action) {
    requireNonNull(action, "action");
    entryItems()
        .forEach(parallelismThreshold, entry -> action.accept(entry.getKey(), entry.getValue()));
  }

  /** Runs {@code action} for each non-null transformation of a key and its value. */
  public <U> void forEach(
      long parallelismThreshold,
      BiFunction<? super K, ? super V, ? extends @Nullable U> transformer,
      Consumer<? super U> action) {
    forEachEntry(parallelismThreshold, onEntries(transformer), action);
  }

  /** Runs {@code action} for each key. */
  public void forEachKey(long parallelismThreshold, Consumer<? super K> action) {
    keyItems().forEach(parallelismThreshold, action);
  }

  /** Runs {@code action} for each non-null transformation of a key. */
  public <U> void forEachKey(
      long parallelismThreshold,
      Function<? super K, ? extends @Nullable U> transformer,
      Consumer<? super U> action) {
    keyItems().forEach(parallelismThreshold, transformer, action);
  }

  /** Runs {@code action} for each value. */
  public void forEachValue(long parallelismThreshold, Consumer<? super V> action) {
    valueItems().forEach(parallelismThreshold, action);
  }

  /** Runs {@code action} for each non-null transformation of a value. */
  public <U> void forEachValue(
      long parallelismThreshold,
      Function<? super V, ? extends @Nullable U> transformer,
      Consumer<? super U> action) {
    valueItems().forEach(parallelismThreshold, transformer, action);
  }

  /** Runs {@code action} for each entry. */
  public void forEachEntry(long parallelismThreshold, Consumer<? super Map.Entry<K, V>> action) {
    entryItems().forEach(parallelismThreshold, action);
  }

  /** Runs {@code action} for each non-null transformation of an entry. */
  public <U> void forEachEntry(
      long parallelismThreshold,
      Function<Map.Entry<K, V>, ? extends @Nullable U> transformer,
      Consumer<? super U> action) {
    entryItems().forEach(parallelismThreshold, transformer, action);
  }

  /** Returns a non-null result of the function for some key and its value, or else null. */
  public <U> @Nullable U search(
      long parallelismThreshold,
      BiFunction<? super K, ? super V, ? extends @Nullable U> searchFunction) {
    return searchEntries(parallelismThreshold, onEntries(searchFunction));
  }

  /** Returns a non-null result of the function for some key, or else null. */
  public <U> @Nullable U searchKeys(
      long parallelismThreshold, Function<? super K, ? extends @Nullable U> searchFunction) {
    return keyItems().search(parallelismThreshold, searchFunction);
  }

  /** Returns a non-null result of the function for some value, or else null. */
  public <U> @Nullable U searchValues(
      long parallelismThreshold, Function<? super V, ? extends @Nullable U> searchFunction) {
    return valueItems().search(parallelismThreshold, searchFunction);
  }

  /** Returns a non-null result of the function for some entry, or else null. */
  public <U> @Nullable U searchEntries(
      long parallelismThreshold, Function<Map.Entry<K, V>, ? extends @Nullable U> searchFunction) {
    return entryItems().search(parallelismThreshold, searchFunction);
  }

  /** Combines the non-null transformations of each key and its value; null if there are none. */
  public <U> @Nullable U reduce(
      long parallelismThreshold,
      BiFunction<? super K, ? super V, ? extends @Nullable U> transformer,
      BiFunction<? super U, ? super U, ? extends U> reducer) {
    return reduceEntries(parallelismThreshold, onEntries(transformer), reducer);
  }

  /** Combines the keys; null if there are none. */
  public @Nullable K reduceKeys(
      long parallelismThreshold, BiFunction<? super K, ? super K, ? extends K> reducer) {
    return keyItems().reduce(parallelismThreshold, key -> key, reducer);
  }

  /** Combines the non-null transformations of the keys; null if there are none. */
  public <U> @Nullable U reduceKeys(
      long parallelismThreshold,
      Function<? super K, ? extends @Nullable U> transformer,
      BiFunction<? super U, ? super U, ? extends U> reducer) {
    return keyItems().reduce(parallelismThreshold, transformer, reducer);
  }

  /** Combines the values; null if there are none. */
  public @Nullable V reduceValues(
      long parallelismThreshold, BiFunction<? super V, ? super V, ? extends V> reducer) {
    return valueItems().reduce(parallelismThreshold, value -> value, reducer);
  }

  /** Combines the non-null transformations of the values; null if there are none. */
  public <U> @Nullable U reduceValues(
      long parallelismThreshold,
      Function<? super V, ? extends @Nullable U> transformer,
      BiFunction<? super U, ? super U, ? extends U> reducer) {
    return valueItems().reduce(parallelismThreshold, transformer, reducer);
  }

  /** Combines the entries; null if there are none. */
  public Map.@Nullable Entry<K, V> reduceEntries(
      long parallelismThreshold,
      BiFunction<Map.Entry<K, V>, Map.Entry<K, V>, ? extends Map.Entry<K, V>> reducer) {
    return entryItems().reduce(parallelismThreshold, entry -> entry, reducer);
  }

  /** Combines the non-null transformations of the entries; null if there are none. */
  public <U> @Nullable U reduceEntries(
      long parallelismThreshold,
      Function<Map.Entry<K, V>, ? extends @Nullable U> transformer,
      BiFunction<? super U, ? super U, ? extends U> reducer) {
    return entryItems().reduce(parallelismThreshold, transformer, reducer);
  }

  /** Combines the transformations of each key and its value, from the identity {@code basis}. */
  public double reduceToDouble(
      long parallelismThreshold,
      ToDoubleBiFunction<? super K, ? super V> transformer,
      double basis,
      DoubleBinaryOperator reducer) {
    requireNonNull(transformer, "transformer");
    return reduceEntriesToDouble(
        parallelismThreshold,
        entry -> transformer.applyAsDouble(entry.getKey(), entry.getValue()),
        basis,
        reducer);
  }

  /** Combines the transformations of the keys, from the identity {@code basis}. */
  public double reduceKeysToDouble(
      long parallelismThreshold,
      ToDoubleFunction<? super K> transformer,
      double basis,
      DoubleBinaryOperator reducer) {
    return keyItems().stream(parallelismThreshold).mapToDouble(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of the values, from the identity {@code basis}. */
  public double reduceValuesToDouble(
      long parallelismThreshold,
      ToDoubleFunction<? super V> transformer,
      double basis,
      DoubleBinaryOperator reducer) {
    return valueItems().stream(parallelismThreshold)
        .mapToDouble(transformer)
        .reduce(basis, reducer);
  }

  /** Combines the transformations of the entries, from the identity {@code basis}. */
  public double reduceEntriesToDouble(
      long parallelismThreshold,
      ToDoubleFunction<Map.Entry<K, V>> transformer,
      double basis,
      DoubleBinaryOperator reducer) {
    return entryItems().stream(parallelismThreshold)
        .mapToDouble(transformer)
        .reduce(basis, reducer);
  }

  /** Combines the transformations of each key and its value, from the identity {@code basis}. */
  public long reduceToLong(
      long parallelismThreshold,
      ToLongBiFunction<? super K, ? super V> transformer,
      long basis,
      LongBinaryOperator reducer) {
    requireNonNull(transformer, "transformer");
    return reduceEntriesToLong(
        parallelismThreshold,
        entry -> transformer.applyAsLong(entry.getKey(), entry.getValue()),
        basis,
        reducer);
  }

  /** Combines the transformations of the keys, from the identity {@code basis}. */
  public long reduceKeysToLong(
      long parallelismThreshold,
      ToLongFunction<? super K> transformer,
      long basis,
      LongBinaryOperator reducer) {
    return keyItems().stream(parallelismThreshold).mapToLong(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of the values, from the identity {@code basis}. */
  public long reduceValuesToLong(
      long parallelismThreshold,
      ToLongFunction<? super V> transformer,
      long basis,
      LongBinaryOperator reducer) {
    return valueItems().stream(parallelismThreshold).mapToLong(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of the entries, from the identity {@code basis}. */
  public long reduceEntriesToLong(
      long parallelismThreshold,
      ToLongFunction<Map.Entry<K, V>> transformer,
      long basis,
      LongBinaryOperator reducer) {
    return entryItems().stream(parallelismThreshold).mapToLong(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of each key and its value, from the identity {@code basis}. */
  public int reduceToInt(
      long parallelismThreshold,
      ToIntBiFunction<? super K, ? super V> transformer,
      int basis,
      IntBinaryOperator reducer) {
    requireNonNull(transformer, "transformer");
    return reduceEntriesToInt(
        parallelismThreshold,
        entry -> transformer.applyAsInt(entry.getKey(), entry.getValue()),
        basis,
        reducer);
  }

  /** Combines the transformations of the keys, from the identity {@code basis}. */
  public int reduceKeysToInt(
      long parallelismThreshold,
      ToIntFunction<? super K> transformer,
      int basis,
      IntBinaryOperator reducer) {
    return keyItems().stream(parallelismThreshold).mapToInt(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of the values, from the identity {@code basis}. */
  public int reduceValuesToInt(
      long parallelismThreshold,
      ToIntFunction<? super V> transformer,
      int basis,
      IntBinaryOperator reducer) {
    return valueItems().stream(parallelismThreshold).mapToInt(transformer).reduce(basis, reducer);
  }

  /** Combines the transformations of the entries, from the identity {@code basis}. */
  public int reduceEntriesToInt(
      long parallelismThreshold,
      ToIntFunction<Map.Entry<K, V>> transformer,
      int basis,
      IntBinaryOperator reducer) {
    return entryItems().stream(parallelismThreshold).mapToInt(transformer).reduce(basis, reducer);
  }

  private Traversal<K> keyItems() {
    return new Traversal<>(entries((key, value) -> key), this::size);
  }

  private Traversal<V> valueItems() {
    return new Traversal<>(entries((key, value) -> value), this::size);
  }

  private Traversal<Map.Entry<K, V>> entryItems() {
    return new Traversal<>(entries(Map::entry), this::size);
  }

  private <U> Function<Map.Entry<K, V>, @Nullable U> onEntries(
      BiFunction<? super K, ? super V, ? extends @Nullable U> function) {
    requireNonNull(function, "function");
    return entry -> function.apply(entry.getKey(), entry.getValue());
  }
}
