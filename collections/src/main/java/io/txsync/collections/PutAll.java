package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.Stamps;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A map's {@code putAll}, first with no log and then in a transaction. A transactional source is
 * read in the same atomic step: with no log, its stamps are checked under the target's locks.
 */
final class PutAll {
  /** How one kind of map puts entries with no log. */
  interface Unlogged<K, V> {
    /**
     * Puts all in one atomic step, or returns false and puts none.
     *
     * @param isSourceCurrent must hold under the locks
     */
    boolean tryPutAll(EntryList<K, V> entries, BooleanSupplier isSourceCurrent);
  }

  private PutAll() {}

  /** Fewer than {@code minEntries} go straight to a transaction. */
  static <K, V> void run(
      TxMap<K, V> target,
      Map<? extends K, ? extends V> source,
      int minEntries,
      Unlogged<K, V> unlogged) {
    if (source instanceof TxMap<? extends K, ? extends V> shared) {
      if (!Stamps.areOffered() || !tryFrom(shared, minEntries, unlogged)) {
        Stm.atomic(() -> target.setAll(EntryList.of(source)));
      }
      return;
    }
    EntryList<K, V> entries = EntryList.of(source);
    if (entries.size() < minEntries
        || !Stamps.areOffered()
        || !unlogged.tryPutAll(entries, () -> true)) {
      Stm.atomic(() -> target.setAll(entries));
    }
  }

  private static <K, V> boolean tryFrom(
      TxMap<? extends K, ? extends V> source, int minEntries, Unlogged<K, V> unlogged) {
    Stamps stamps = stampsOf(source);
    int size = source.size();
    if (stamps == null || size < minEntries) {
      return false;
    }
    EntryList<K, V> entries = new EntryList<>(size);
    source
        .iterator(
            (key, value) -> {
              entries.add(key, value);
              return true;
            })
        .forEachRemaining(unused -> {});
    return stamps.areValid() && unlogged.tryPutAll(entries, stamps::areValid);
  }

  /** Returns null for a table that is growing, or has just been replaced. */
  private static @Nullable Stamps stampsOf(TxMap<?, ?> source) {
    if (source instanceof NavigableTxMap<?, ?> sorted) {
      return Stamps.of(sorted.tree().size);
    }
    HashStore<?, ?> store = ((TxHashMap<?, ?>) source).store;
    Table<?, ?> table = store.root.peek();
    Stamps stamps = Stamps.of(table);
    return table.successorIfAny() == null && store.root.peek() == table ? stamps : null;
  }
}
