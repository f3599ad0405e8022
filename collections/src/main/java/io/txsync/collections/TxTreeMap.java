package io.txsync.collections;

import io.txsync.stm.Stm;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * A stand-in for {@link ConcurrentSkipListMap} whose calls can be combined in a {@linkplain Stm
 * transaction}. It is a balanced binary tree. Keys and values may not be null.
 *
 * <pre>{@code
 * ConcurrentNavigableMap<Instant, Task> schedule = new TxTreeMap<>();
 * Stm.atomic(() -> {
 *   Map<Instant, Task> due = schedule.headMap(now);
 *   ready.addAll(due.values());
 *   due.clear();
 * });
 * }</pre>
 *
 * <p>Each call on the map or a view, bulk calls included, is atomic by itself and joins an
 * enclosing transaction. Iterators are weakly consistent outside a transaction, and exact inside
 * one. A step takes constant time in ascending order, and a search in descending order.
 *
 * <p>Outside a transaction, the function of {@code computeIfAbsent}, {@code computeIfPresent},
 * {@code compute} or {@code merge} runs once, with its key reserved; see {@link #compute}. <b>These
 * may run in a transaction, and more than once:</b> the comparator, the function of {@code
 * replaceAll}, the filter of {@code removeIf}, and {@code contains} of the collection given to
 * {@code retainAll} or {@code values().removeAll}. See the {@linkplain io.txsync.collections
 * package} for what callbacks may do.
 *
 * <h2>Differences from {@code ConcurrentSkipListMap}</h2>
 *
 * <ul>
 *   <li>{@code size} is exact, by a scan in a sub-map. Also exact are {@code forEach}, {@code
 *       toArray}, {@code toString}, {@code hashCode}, {@code containsValue} and serialization,
 *       which read a snapshot and hold no writer up.
 *   <li>The entries of {@code entrySet()} support {@code setValue}, which puts.
 *   <li>A key that cannot be compared is refused even by an empty map.
 *   <li>{@code equals} matches keys by this map's order alone, as that of {@code TreeMap} does.
 *   <li>The class is final.
 * </ul>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class TxTreeMap<K, V> extends NavigableTxMap<K, V>
    implements ConcurrentNavigableMap<K, V>, Cloneable, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Serialized as a proxy that holds only the comparator. */
  final TreeStore<K, V> store;

  /** Creates an empty map in the natural order of its keys. */
  public TxTreeMap() {
    this(null, List.of());
  }

  /** Creates an empty map in the order of {@code comparator}, or the natural one if it is null. */
  public TxTreeMap(@Nullable Comparator<? super K> comparator) {
    this(comparator, List.of());
  }

  /** Creates a map with the entries of {@code source}, in the natural order of its keys. */
  public TxTreeMap(Map<? extends K, ? extends V> source) {
    this(null, entriesOf(source));
  }

  /** Creates a map with the entries and the order of {@code source}. */
  public TxTreeMap(SortedMap<K, ? extends V> source) {
    this(source.comparator(), entriesOf(source));
  }

  TxTreeMap(@Nullable Comparator<? super K> comparator, List<Entry<K, V>> entries) {
    this.store = new TreeStore<>(comparator, entries);
  }

  /** Returns an unmodifiable copy of the entries of one instant, in the same order. */
  public NavigableMap<K, V> snapshot() {
    NavigableMap<K, V> copy = new TreeMap<>(comparator());
    forEach(copy::put);
    return Collections.unmodifiableNavigableMap(copy);
  }

  /** Returns an independent map with the entries of one instant, in the same order. */
  @Override
  public TxTreeMap<K, V> clone() {
    return new TxTreeMap<>(this);
  }

  @Override
  TxTreeMap<K, V> whole() {
    return this;
  }

  @Override
  KeyRange<K> range() {
    return KeyRange.all();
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
    Serials.require(store, "tree");
    Serials.readEntries(in, this);
  }
}
