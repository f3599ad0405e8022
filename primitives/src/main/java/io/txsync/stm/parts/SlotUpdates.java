package io.txsync.stm.parts;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.SlotStores;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.Scratch;
import io.txsync.stm.runtime.Transaction;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of a {@link KeyUpdate} on a hash table: the key is present and free, and the
 * function returns a value and uses no cell. It looks the key up, reserves it, validates the
 * look-up, runs the function and stores the result. An obstacle before the function leaves the call
 * to the general path, and after it that path goes on from there.
 *
 * <p>It keeps what it has found in local variables. The JIT has to load even a final field again
 * after each atomic update, and there are three here.
 */
public final class SlotUpdates {
  /** The result of a try that has not run the function. */
  public static final Object NOT_RUN = new Object();

  /**
   * Threads that update the same few keys do most when each has the keys' cache lines to itself for
   * a while. So a call that meets another pauses, with no key reserved, and adds this to its
   * thread's contention, which each other call lowers by one. The pauses thus grow only while more
   * than one call in this many meets another.
   */
  private static final int CONTENTION_PER_CONFLICT = 16;

  /** {@link Backoff#randomPause} grows no further. */
  private static final int MAX_CONTENTION = 7 * CONTENTION_PER_CONFLICT;

  /** If a key is reserved still after this many pauses, its function is slow or preempted. */
  private static final int TRIES = 8;

  private static final Object MET_RIVAL = new Object();

  /**
   * A hash table whose slots hold immutable buckets.
   *
   * @param <E> the type of an entry
   */
  public interface Buckets<K, V, E> extends KeyUpdate.Store<K, V> {
    /** Returns the key's entry, or null if the contents of that slot have none at hand. */
    @Nullable E entryIn(@Nullable Object slot, int hash, K key);

    /** Returns an entry's value. */
    V valueIn(E entry);

    /** Returns what the slot is to hold once its {@code entry} has {@code value}. */
    @Nullable Object withValue(@Nullable Object slot, E entry, V value);
  }

  private SlotUpdates() {}

  /** As {@link KeyUpdate#run}, but it may return {@link #NOT_RUN} and not the key's new value. */
  public static <K, V, E, F> @Nullable Object tryRun(
      Buckets<K, V, E> store,
      TxRoot<?> root,
      int hash,
      K key,
      KeyUpdate.Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    for (int tries = 0; tries < TRIES && Accesses.hasPartitionLocks() && !Modes.any(); tries++) {
      Object result = tryOnce(store, root, hash, key, remapping, function, argument);
      if (result != MET_RIVAL) {
        return result;
      }
    }
    return NOT_RUN;
  }

  @SuppressWarnings("NullAway") // it does not follow a nullable type argument
  private static <K, V, E, F> @Nullable Object tryOnce(
      Buckets<K, V, E> store,
      TxRoot<?> root,
      int hash,
      K key,
      KeyUpdate.Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    TxSlots table = root.peek();
    @Nullable Object[] slots = RawMemory.elementsOf(table);
    int index = hash & (slots.length - 1);
    Stripe stripe = Partitions.stripeOf(table, index);
    long version = Partitions.sequenceOf(stripe);
    Object slot = RawMemory.loadElement(slots, index);
    VarHandle.acquireFence(); // publishes the bucket, which is searched before it is validated
    E entry = RawMemory.loadRef(root, 0) == table ? store.entryIn(slot, hash, key) : null;
    if (entry == null) {
      return NOT_RUN;
    }
    Transaction own = FunctionCall.deferringDescriptor(); // now: the key's equals may replace it
    if (own == null || !(Scratch.keptUpdate(own) instanceof KeyUpdate<?, ?> kept && kept.isSpare)) {
      return NOT_RUN;
    }
    @SuppressWarnings("unchecked") // start sets all the fields that have those types
    KeyUpdate<K, V> update = (KeyUpdate<K, V>) kept;
    HashReservations reservations = root.reservations;
    long[] words = reservations.words();
    if (words == null) {
      return NOT_RUN;
    }
    root.restoreBiasNowAndThen(version);
    update.old = store.valueIn(entry);
    update.start(store, hash, key, remapping, function, argument);
    int position = HashReservations.indexFor(hash);
    long word = ThinReservations.wordOf(hash, update.id);
    if (Partitions.isLocked(version) || !ThinReservations.tryAdd(words, position, word)) {
      update.isSpare = true;
      if (ThinReservations.isWorthNoPause(words, position, hash)) {
        return NOT_RUN;
      }
      backOff(update);
      return MET_RIVAL;
    }
    update.needsRelease = true;
    boolean isContended = false;
    try {
      if (reservations.hasOverflow(position) || reservations.areAllReserved()) {
        return NOT_RUN;
      }
      if (!Partitions.validate(stripe, version)) { // any later writer finds the key reserved
        isContended = true;
        return MET_RIVAL;
      }
      V value = FunctionCall.runDeferred(own, update);
      if (update.isShared) {
        return value;
      }
      if (value != null
          && SlotStores.tryStore(
              stripe,
              version,
              slots,
              index,
              store.withValue(slot, entry, value),
              0,
              reservations,
              hash,
              update)) {
        return value;
      }
      isContended = value != null && Partitions.sequenceOf(stripe) != version;
      return FunctionCall.store(update, value);
    } finally {
      try {
        // This volatile write is the store's fence, as a bare load starts with a volatile read.
        if (ThinReservations.tryRemoveUnpinned(words, position, word)) {
          update.needsRelease = false;
          update.isSpare = !update.isShared;
        } else {
          VarHandle.fullFence(); // in its place
          update.release();
        }
        if (isContended) {
          backOff(update);
        } else if (update.contention > 0) {
          update.contention--;
        }
      } catch (VirtualMachineError noRoom) {
        update.reservation.abandoned |= update.needsRelease; // the result stands; no call here
      }
    }
  }

  private static void backOff(KeyUpdate<?, ?> update) {
    update.contention = Math.min(update.contention + CONTENTION_PER_CONFLICT, MAX_CONTENTION);
    Backoff.randomPause(update.contention / CONTENTION_PER_CONFLICT);
  }
}
