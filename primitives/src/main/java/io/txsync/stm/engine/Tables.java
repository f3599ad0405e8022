package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfSlots;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The accesses of a hash table that are worth a path of their own. A <em>root</em> is one slot that
 * holds the current table. A table that has been replaced never changes again.
 */
public final class Tables {
  private Tables() {}

  /** Reads the root, and that table's slot for {@code hash}, in one atomic step. */
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public static @Nullable Object readSlot(OfSlots root, int hash) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return Snoop.isOn()
          ? Accesses.atomically(() -> readSlot(root, hash))
          : Engines.CURRENT.readSlot(root, hash);
    }
    OfSlots table = (OfSlots) Objects.requireNonNull(transaction.readRef(root, 0));
    return transaction.readRef(table, table.indexFor(hash));
  }

  /**
   * Outside a transaction, replaces the current table's slot if it holds {@code expected}, and adds
   * {@code change} to a count, in one atomic step. It may fail for any reason, and does in one.
   */
  public static boolean tryReplaceSlot(
      OfSlots root,
      int hash,
      @Nullable Object expected,
      @Nullable Object contents,
      Location count,
      int change) {
    if (Descriptors.active() != null
        || Snoop.isOn()
        || !(root.loadRef(0) instanceof OfSlots table)) {
      return false;
    }
    int index = table.indexFor(hash);
    if (Watches.exist() && (table.isWatched() || count.isWatched())) {
      StackRoom.require();
    }
    Seniority.deferToSenior();
    if (!Engines.CURRENT.tryReplaceSlot(root, table, index, expected, contents, count, change)) {
      return false;
    }
    if (Watches.exist()) {
      Watches.wake(table, index);
      Watches.wake(count, 0);
    }
    return true;
  }
}
