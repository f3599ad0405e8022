package io.txsync.collections;

import io.txsync.stm.Scouting;
import io.txsync.stm.parts.CellReader;
import io.txsync.stm.parts.ChunkMove;
import io.txsync.stm.parts.TxCount;
import io.txsync.stm.parts.TxSlots;
import java.lang.ref.WeakReference;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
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

  /**
   * An unlogged move is several times cheaper for a slot than a logged one. This many chunks take
   * some tens of microseconds.
   */
  private static final int UNLOGGED_CHUNKS_PER_MOVE = 32;

  /** The slots below this index are forwarded, and no others. */
  private final TxCount moved = new TxCount(0);

  /**
   * Spares rival and repeated attempts from each allocating a successor. Until a forward commits,
   * the successor is empty and as good as new; being weak, it goes if none ever does.
   */
  private volatile @Nullable WeakReference<Table<K, V>> successor;

  /**
   * Guards writes of {@link #successor}. Not a monitor, which would pin a waiting virtual thread.
   */
  private final ReentrantLock allocating = new ReentrantLock();

  Table(@Nullable Object[] slots) {
    super(slots);
  }

  /**
   * Whether an insertion at {@code hash} should move slots. It causes no conflict. At three
   * quarters full, most look-ups still hit the first node.
   */
  boolean wantsToGrow(int hash) {
    return moved.estimate() > 0 || (length() < MAX_LENGTH && seemsToReach(threshold(), hash));
  }

  /** About how many more entries it takes before it should grow. */
  long room() {
    return length() < MAX_LENGTH ? threshold() - count() : Long.MAX_VALUE;
  }

  private long threshold() {
    return 3L * length() / 4;
  }

  /** The successor, if any slot has been forwarded. Needs a transaction. */
  @Nullable Table<K, V> forward() {
    return moved.isBelow(1) ? null : asTable(Objects.requireNonNull(slot(0)));
  }

  /** Returns the bucket for {@code hash}, from this table or a successor. */
  @Nullable Bucket<K, V> bucketFor(int hash) {
    Object slot = slot(hash);
    while (slot instanceof Table<?, ?> next) {
      slot = next.slot(hash);
    }
    return asBucket(slot);
  }

  /**
   * Visits the entries that now belong to slot {@code index}, while {@code visitor} returns true.
   * Their buckets cover its hashes once each, however many resizes pass meanwhile.
   */
  boolean visit(CellReader reader, int index, Predicate<? super Node<K, V>> visitor) {
    return visit(reader, index, slot(reader, index), visitor);
  }

  /** As {@link #visit} for each slot of the chunk that starts at {@code from}. */
  boolean visitChunk(
      CellReader reader,
      int from,
      @Nullable Object[] buffer,
      Predicate<? super Node<K, V>> visitor) {
    int count = readChunk(reader, from, buffer);
    for (int i = 0; i < count; i++) {
      if (buffer[i] != null && !visit(reader, from + i, buffer[i], visitor)) {
        return false;
      }
    }
    return true;
  }

  private boolean visit(
      CellReader reader, int index, @Nullable Object slot, Predicate<? super Node<K, V>> visitor) {
    if (slot instanceof Table) {
      Table<K, V> next = asTable(slot);
      return next.visit(reader, index, visitor) && next.visit(reader, index + length(), visitor);
    }
    return slot == null || Table.<K, V>asBucket(slot).visit(visitor);
  }

  /** Adds the buckets that now hold what belongs to slot {@code index}. */
  void collectBuckets(int index, Collection<Bucket<K, V>> buckets) {
    Object slot = slot(index);
    if (slot instanceof Table) {
      Table<K, V> next = asTable(slot);
      next.collectBuckets(index, buckets);
      next.collectBuckets(index + length(), buckets);
    } else if (slot != null) {
      buckets.add(asBucket(slot));
    }
  }

  /** The successor that a recent state of the first slot leads to, by a racy read. */
  @Nullable Table<K, V> successorIfAny() {
    return peekSlot(0) instanceof Table<?, ?> next ? asTable(next) : null;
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

  /**
   * Moves some more chunks with no transaction, but never the last. Returns false if neither this
   * call nor a rival has moved any.
   */
  boolean tryMoveUnlogged() {
    long before = moved.peek();
    if (!ChunkMove.isOffered(this, before) || Scouting.isActive()) {
      return false;
    }
    Table<K, V> next = successor();
    ChunkMove move = new ChunkMove(this, next, moved);
    int done = 0;
    while (done < UNLOGGED_CHUNKS_PER_MOVE && tryMoveChunk(next, move)) {
      done++;
    }
    return moved.peek() != before;
  }

  private boolean tryMoveChunk(Table<K, V> next, ChunkMove move) {
    if (!move.tryStart()) {
      return false;
    }
    for (int low = move.from(); low < move.from() + CHUNK; low++) {
      Bucket<K, V> bucket = asBucket(move.slot(low));
      if (bucket != null) {
        next.adopt(bucket, low, move);
        next.adopt(bucket, low + length(), move);
      }
    }
    return move.tryCommit();
  }

  private void adopt(Bucket<K, V> bucket, int index, ChunkMove move) {
    Bucket<K, V> half = bucket.select(length() - 1, index);
    if (half != null) {
      move.adopt(index, half, half.size());
    }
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
    Table<K, V> next = allocatedSuccessor();
    if (next != null) {
      return next;
    }
    requireStackRoom(); // short of it, lock() takes the lock and then throws
    allocating.lock();
    try {
      next = allocatedSuccessor();
      if (next == null) {
        next = new Table<>(new Object[2 * length()]);
        successor = new WeakReference<>(next);
      }
      return next;
    } finally {
      allocating.unlock();
    }
  }

  private @Nullable Table<K, V> allocatedSuccessor() {
    WeakReference<Table<K, V>> reference = successor;
    return reference == null ? null : reference.get();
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
