package io.txsync.stm.parts;

import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.SlotStores;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.Snapshot;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a hash table. Their number is a power of two, and a hash's low bits select one. Each
 * stripe of them has a count, in its own partition, so writers of different stripes never meet.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public abstract class TxSlots extends Location.OfRefs {
  /** The length of the buffer of {@link #readChunk}. */
  public static final int CHUNK = Accesses.CHUNK;

  /** How often the counts are summed while a stripe fills: the answer is late by 2% at most. */
  private static final int CHECKS_PER_STRIPE = 64;

  static {
    StackRoom.initialize(MethodHandles.lookup(), LogEntry.class, SlotUpdates.class);
  }

  /** Takes over {@code slots}, which must be exactly an {@code Object[]}. The counts are zero. */
  protected TxSlots(@Nullable Object[] slots) {
    super(slots);
  }

  @Override
  public final int length() {
    return super.length();
  }

  /** Returns the slot for {@code hash}. */
  public final @Nullable Object slot(int hash) {
    return Accesses.readRef(this, indexFor(hash));
  }

  /** As {@link #slot(int)}, through {@code reader}. */
  public final @Nullable Object slot(CellReader reader, int hash) {
    return reader.readRef(this, indexFor(hash));
  }

  /** Sets the slot for {@code hash}. */
  public final void setSlot(int hash, @Nullable Object contents) {
    Accesses.writeRef(this, indexFor(hash), contents);
  }

  /** Reads the slots from a multiple of {@link #CHUNK} on, and returns how many there were. */
  public final int readChunk(CellReader reader, int from, @Nullable Object[] buffer) {
    int count = Math.min(CHUNK, length() - from);
    reader.readRefs(this, from, buffer, count);
    return count;
  }

  /** Changes the count of the stripe for {@code hash}, without reading it. */
  public final void addToCount(int hash, long amount) {
    Accesses.add(stripeFor(hash), 0, Sum.LONG, amount);
  }

  /** As {@link #addToCount}, before the table has been used or shared. */
  public final void addToInitialCount(int hash, long amount) {
    Location stripe = stripeFor(hash);
    RawMemory.store(stripe, 0, RawMemory.loadBits(stripe, 0) + amount, null);
  }

  /** The sum of the counts. It is that of one instant only in a transaction. */
  public final long count() {
    long sum = 0;
    for (Stripe stripe : Partitions.stripesOf(this)) {
      sum += Accesses.readBits(stripe, 0);
    }
    return sum;
  }

  /** Whether every count is zero. It reads only that much, up to the first stripe where not. */
  public final boolean countsAreZero() {
    for (Stripe stripe : Partitions.stripesOf(this)) {
      if (!Accesses.isBelow(stripe, 0, 1)) {
        return false;
      }
    }
    return true;
  }

  /** Has the caller's commit lock every stripe, and so exclude every {@link #tryReplace}. */
  public final void writeAllStripes() {
    for (Stripe stripe : Partitions.stripesOf(this)) {
      Accesses.add(stripe, 0, Sum.LONG, 0);
    }
  }

  /**
   * Whether the sum of the counts seems to be {@code limit} or more. It causes no conflict, and
   * looks at other stripes only now and then, once the one for {@code hash} has its share.
   */
  public final boolean seemsToReach(long limit, int hash) {
    Stripe[] stripes = Partitions.stripesOf(this);
    long own = Accesses.estimate(stripeFor(hash), 0);
    int period = Math.max(length() / stripes.length / CHECKS_PER_STRIPE, 1);
    if (own * stripes.length < limit || (own & (period - 1)) != 0) {
      return false;
    }
    long sum = 0;
    for (Stripe stripe : stripes) {
      sum += Accesses.estimate(stripe, 0);
    }
    return sum >= limit;
  }

  /**
   * A racy read of a slot. Its commit may still be storing others, and even replacing the table.
   */
  public final @Nullable Object peekSlot(int hash) {
    Object slot = RawMemory.loadRef(this, indexFor(hash));
    VarHandle.acquireFence(); // with the writer's fence before its stores, publishes the contents
    return slot;
  }

  /** A number that changes with each write to the stripe for {@code hash}. */
  public final long stampOf(int hash) {
    return Accesses.stampToWrite(this, indexFor(hash));
  }

  /**
   * Outside a transaction: sets a slot that holds {@code expected}, and changes its count. Fails if
   * another has reserved the key, and may otherwise.
   *
   * @param first what the root has to hold: this table, or the one that forwards the slot to it
   */
  public final boolean tryReplace(
      TxRoot<?> root,
      TxSlots first,
      int hash,
      @Nullable Object expected,
      @Nullable Object contents,
      int change,
      @Nullable Object own) {
    int index = indexFor(hash);
    Stripe stripe = Partitions.stripeOf(this, index);
    long stamp = Accesses.stampToWrite(stripe, 0);
    if (RawMemory.loadRef(this, index) != expected || RawMemory.loadRef(root, 0) != first) {
      return false; // otherwise the stamp vouches for both
    }
    if (Accesses.hasPartitionLocks()) {
      root.restoreBiasNowAndThen(stamp);
      if (SlotStores.tryStore(
          stripe,
          stamp,
          RawMemory.elementsOf(this),
          index,
          contents,
          change,
          root.reservations,
          hash,
          own)) {
        try {
          VarHandle.fullFence();
        } catch (StackOverflowError noRoom) {
          root.fence = true; // the write stands, and needs its fence all the same
        }
        return true;
      }
      if (Partitions.sequenceOf(stripe) != stamp || !root.reservations.isFree(hash, own)) {
        return false;
      }
    }
    return tryWriteSlowly(root, stamp, hash, contents, change, own);
  }

  /** Makes the write on another engine, or beside snapshots. No slot is then read bare. */
  private boolean tryWriteSlowly(
      TxRoot<?> root,
      long stamp,
      int hash,
      @Nullable Object contents,
      int change,
      @Nullable Object own) {
    int index = indexFor(hash);
    Stripe stripe = Partitions.stripeOf(this, index);
    BooleanSupplier stores =
        () -> {
          boolean free = root.reservations.isFree(hash, own);
          if (free) {
            RawMemory.storeAndAdd(RawMemory.elementsOf(this), index, contents, stripe, change);
          }
          return free;
        };
    if (!Accesses.hasPartitionLocks()) {
      return Accesses.tryWrite(stripe, 0, stamp, stores);
    }
    LogEntry end = new LogEntry();
    LogEntry writes = new LogEntry(this, index, change == 0 ? end : new LogEntry(stripe, 0, end));
    LongSupplier save =
        () -> {
          root.bias.revoke(); // it takes effect as it saves, which is before its store
          return Snapshot.saveOldValues(writes);
        };
    return Partitions.tryWrite(stripe, stamp, save, stores);
  }

  /** Overflows the stack now, unless there is room to take and release one of the JDK's locks. */
  protected static void requireStackRoom() {
    StackRoom.require();
  }

  final int indexFor(int hash) {
    return hash & (length() - 1);
  }

  final Stripe stripeFor(int hash) {
    return Partitions.stripeOf(this, indexFor(hash));
  }
}
