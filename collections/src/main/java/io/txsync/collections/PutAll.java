package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.Stamps;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A map's {@code putAll}, first with no log and then in a transaction. A transactional source is
 * read in the same atomic step: with no log, its stamps are checked under the target's locks.
 */
final class PutAll {
  private PutAll() {}

  static <K, V> void run(TxMap<K, V> target, Map<? extends K, ? extends V> source) {
    if (source instanceof TxMap<? extends K, ? extends V> shared) {
      if (!Stamps.areOffered() || !tryFrom(shared, target)) {
        Stm.atomic(() -> target.setAll(EntryList.of(source)));
      }
      return;
    }
    EntryList<K, V> entries = EntryList.of(source);
    if (entries.size() < target.minUnloggedEntries()
        || !Stamps.areOffered()
        || !target.trySetAll(entries, () -> true)) {
      Stm.atomic(() -> target.setAll(entries));
    }
  }

  private static <K, V> boolean tryFrom(
      TxMap<? extends K, ? extends V> source, TxMap<K, V> target) {
    Stamps stamps = stampsOf(source);
    int size = source.size();
    if (stamps == null || size < target.minUnloggedEntries()) {
      return false;
    }
    EntryList<K, V> entries = new EntryList<>(size);
    Iterator<Boolean> copier =
        source.iterator(
            (key, value) -> {
              entries.add(key, value);
              return true;
            });
    // An iterator could follow a thread that appends for ever. More entries mean a spoilt stamp.
    while (entries.size() <= size && copier.hasNext()) {
      copier.next();
    }
    return stamps.areValid() && target.trySetAll(entries, stamps::areValid);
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
