package io.txsync.collections;

import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxSlots;
import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A power-of-two number of slots, indexed by the low bits of a hash. A slot holds one of:
 *
 * <pre>
 * null    no entries
 * Bucket  the entries
 * Table   the successor, twice as long, to which the entries have moved; final once committed
 * </pre>
 *
 * <p>One transaction both fills a slot's two halves in the successor and forwards the slot. So
 * whoever follows forwards to a slot that is not forwarded has read the one place where those
 * entries lived at that instant, and needs no transaction around the reads.
 *
 * <p>Each stripe counts the entries in its own slots, so a move takes its entries' counts along.
 */
final class Table<K, V> extends TxSlots {
  /** The largest power of two that is an array length. Beyond it, buckets just get fuller. */
  static final int MAX_LENGTH = 1 << 30;

  /** The slots below this index are forwarded, and no others. */
  private final TxCount moved = new TxCount(0);

  /**
   * Spares rival and repeated attempts from each allocating a successor. Until a forward commits,
   * the successor is empty and as good as new; being weak, it goes if none ever does.
   */
  private @Nullable WeakReference<Table<K, V>> successor;

  /** Guards {@link #successor}. Not a monitor, which would pin a waiting virtual thread. */
  private final ReentrantLock allocating = new ReentrantLock();

  Table(@Nullable Object[] slots) {
    super(slots);
  }

  /**
   * Whether an insertion at {@code hash} should move slots. It causes no conflict. At three
   * quarters full, most look-ups still hit the first node.
   */
  boolean wantsToGrow(int hash) {
    return moved.estimate() > 0 || (length() < MAX_LENGTH && seemsToReach(3L * length() / 4, hash));
  }

  /** The successor, if any slot has been forwarded. Needs a transaction. */
  @Nullable Table<K, V> forward() {
    return moved.isBelow(1) ? null : asTable(Objects.requireNonNull(slot(0)));
  }

  /** Returns the entry for {@code key}, from this table or a successor. */
  @Nullable Node<K, V> find(int hash, Object key) {
    Object slot = slot(hash);
    while (slot instanceof Table<?, ?> next) {
      slot = next.slot(hash);
    }
    Bucket<K, V> bucket = asBucket(slot);
    return bucket == null ? null : bucket.find(hash, key);
  }

  /**
   * Visits the buckets that now hold what belongs to slot {@code index}. They cover its hashes once
   * each, however many resizes pass meanwhile.
   */
  void visit(int index, Consumer<Bucket<K, V>> action) {
    visit(index, slot(index), action);
  }

  /** As {@link #visit} for each slot of the chunk that starts at {@code from}. */
  void visitChunk(int from, @Nullable Object[] buffer, Consumer<Bucket<K, V>> action) {
    int count = readChunk(from, buffer);
    for (int i = 0; i < count; i++) {
      visit(from + i, buffer[i], action);
    }
  }

  private void visit(int index, @Nullable Object slot, Consumer<Bucket<K, V>> action) {
    if (slot instanceof Table) {
      Table<K, V> next = asTable(slot);
      next.visit(index, action);
      next.visit(index + length(), action);
    } else if (slot != null) {
      action.accept(asBucket(slot));
    }
  }

  /**
   * Moves up to {@code count} more slots, in the caller's transaction.
   *
   * @return the successor if no slot is left, or else null
   */
  @Nullable Table<K, V> move(int count) {
    Table<K, V> next = successor();
    int from = (int) moved.get();
    int to = Math.min(from + count, length());
    int lowCount = 0;
    int highCount = 0;
    for (int low = from; low < to; low++) {
      Bucket<K, V> bucket = asBucket(slot(low));
      if (bucket != null) {
        lowCount += next.adopt(bucket, low);
        highCount += next.adopt(bucket, low + length());
      }
      setSlot(low, next);
      if (low + 1 == to || (low + 1) % CHUNK == 0) { // no chunk spans two stripes
        addToCount(low, -lowCount - highCount);
        next.addToCount(low, lowCount);
        next.addToCount(low + length(), highCount);
        lowCount = 0;
        highCount = 0;
      }
    }
    moved.set(to);
    return to == length() ? next : null;
  }

  /** Returns the number of entries that belong in the slot. */
  private int adopt(Bucket<K, V> bucket, int index) {
    Bucket<K, V> half = bucket.select(length() - 1, index);
    if (half == null) {
      return 0;
    }
    setSlot(index, half);
    return half.size();
  }

  /** Any forward, committed or buffered, is a strong reference, so all lead to the same table. */
  private Table<K, V> successor() {
    allocating.lock();
    try {
      Table<K, V> next = successor == null ? null : successor.get();
      if (next == null) {
        next = new Table<>(new Object[2 * length()]);
        successor = new WeakReference<>(next);
      }
      return next;
    } finally {
      allocating.unlock();
    }
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // of the table's own types; null only for null
  static <K, V> Bucket<K, V> asBucket(@Nullable Object slot) {
    return (Bucket<K, V>) slot;
  }

  @SuppressWarnings("unchecked") // a successor has its predecessor's types
  static <K, V> Table<K, V> asTable(Object slot) {
    return (Table<K, V>) slot;
  }
}
