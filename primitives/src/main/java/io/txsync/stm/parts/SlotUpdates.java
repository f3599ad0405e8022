package io.txsync.stm.parts;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.SlotStores;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.Scratch;
import io.txsync.stm.runtime.Transaction;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of a {@link KeyUpdate} on a hash table: the key is present and free, and the
 * function returns a value and uses no cell. At any obstacle the general path goes on from there.
 *
 * <p>It takes the same steps, but keeps what it has found in local variables. The JIT has to load
 * even a final field again after each atomic update, and there are three here.
 */
public final class SlotUpdates {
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
  private static final int PAUSES = 5;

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

  /** As {@link KeyUpdate#run}. */
  @SuppressWarnings("NullAway") // it does not follow a nullable type argument
  public static <K, V, E, F> @Nullable V run(
      Buckets<K, V, E> store,
      TxRoot<?> root,
      int hash,
      K key,
      KeyUpdate.Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    Transaction own = Scratch.idleDescriptor();
    KeyUpdate<K, V> update = KeyUpdate.spareOf(own);
    HashReservations reservations = root.reservations;
    @Nullable Object[] reserved = reservations.table();
    if (update == null || reserved == null) {
      return KeyUpdate.run(store, hash, key, remapping, function, argument);
    }
    update.start(store, hash, key, remapping, function, argument);
    int position = HashReservations.indexFor(hash);
    boolean isContended = false;
    try {
      update.needsRelease = true;
      if (!(HashReservations.tryAddAlone(reserved, position, update)
              || pauseAndAdd(reserved, position, update))
          || reservations.areAllReserved()) {
        return update.reserveAnewAndRun();
      }
      TxSlots table = root.peek();
      @Nullable Object[] slots = RawMemory.elementsOf(table);
      int index = hash & (slots.length - 1);
      Stripe stripe = Partitions.stripeOf(table, index);
      long version = Partitions.awaitVersion(stripe); // its writer may have found the key free
      Object slot = RawMemory.loadElement(slots, index);
      if (!Partitions.validate(stripe, version) || RawMemory.loadRef(root, 0) != table) {
        isContended = true;
        return update.runReserved();
      }
      root.restoreBiasNowAndThen(version);
      E entry = store.entryIn(slot, hash, key);
      if (entry == null || !FunctionCall.canDefer(own, update)) {
        return update.runReserved();
      }
      update.old = store.valueIn(entry);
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
        // A volatile write, and a bare load starts with a volatile read: so it is the store's
        // fence.
        if (HashReservations.tryRemoveAlone(reserved, position, update)) {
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

  private static boolean pauseAndAdd(
      @Nullable Object[] reserved, int position, KeyUpdate<?, ?> own) {
    for (int i = 0; i < PAUSES && !HashReservations.isShared(reserved, position); i++) {
      backOff(own);
      if (HashReservations.tryAddAlone(reserved, position, own)) {
        return true;
      }
    }
    return false;
  }

  private static void backOff(KeyUpdate<?, ?> update) {
    update.contention = Math.min(update.contention + CONTENTION_PER_CONFLICT, MAX_CONTENTION);
    Backoff.randomPause(update.contention / CONTENTION_PER_CONFLICT);
  }
}
