package io.txsync.stm.parts;

import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.KeyFunction;
import io.txsync.stm.runtime.Scratch;
import io.txsync.stm.runtime.Suspension;
import io.txsync.stm.runtime.Transaction;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code compute} or its kin. It is its own first reservation.
 *
 * <p>A thread reuses one for as long as no other thread or transaction has held on to it. Garbage
 * lies between the entries that such calls make, and would push a small map out of the cache.
 *
 * @param <K> the type of the key
 * @param <V> the type of the value
 */
// The supertypes add nothing that the collections can see. NullAway does not follow a nullable
// type argument.
@SuppressWarnings({"exports", "NullAway"})
public final class KeyUpdate<K, V> extends Reservation implements KeyFunction<@Nullable V> {
  /** Each costs the function a run, so only one that always does this comes near. */
  private static final int MAX_TAKEOVERS = 100;

  /** The map whose key is updated. */
  public interface Store<K, V> {
    /** Its reserved keys. */
    Reservations reservations();

    /** Returns a key's value. */
    @Nullable V get(int hash, K key);

    /** Outside a transaction: as {@link #get}, for a key that may have been reserved just now. */
    default @Nullable V getReserved(int hash, K key) {
      return get(hash, key);
    }

    /** In a transaction: gives the key a value, or none for null. */
    void set(int hash, K key, @Nullable V value);

    /**
     * Outside a transaction: as {@link #set}, if the value is {@code expected}. It may always fail.
     */
    boolean tryReplace(
        int hash, K key, @Nullable V expected, @Nullable V value, Object ownReservation);
  }

  /** Makes a key's new value of its old one. It is given all it needs, so it captures nothing. */
  public interface Remapping<K, V, F> {
    /** Returns the new value, or null for none. */
    @Nullable V apply(F function, K key, @Nullable V argument, @Nullable V old);
  }

  private Store<K, V> store;
  private Remapping<K, V, Object> remapping;
  private Object function;
  private @Nullable V argument;

  /** Null while the key is not reserved. */
  private @Nullable Reservation reservation;

  private @Nullable V old;
  private boolean hasTriedToReserve;
  private byte takeovers;

  /** Whether it has left the table of reservations, and nobody else has found it there. */
  private boolean leftUnseen;

  private boolean isSpare;

  private KeyUpdate() {
    super(null, 0, null);
  }

  /**
   * Makes a call, and returns the key's new value.
   *
   * @param hash the key's, as {@link Reservations} wants it
   * @param function the user's, whose class names the place in the code
   */
  @SuppressWarnings("unchecked") // all the fields that have those types are set here
  public static <K, V, F> @Nullable V run(
      Store<K, V> store,
      int hash,
      K key,
      Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    Transaction keeper = Scratch.keeper();
    KeyUpdate<K, V> update = (KeyUpdate<K, V>) Scratch.keptUpdate(keeper);
    if (update == null || !update.isSpare) {
      update = new KeyUpdate<>();
      Scratch.keepUpdate(keeper, update);
    } else {
      VarHandle.releaseFence(); // whoever sees the new hash sees all of the last use
    }
    update.isSpare = false;
    update.leftUnseen = false;
    update.hasTriedToReserve = false;
    update.hash = hash;
    update.key = key;
    // These seldom change, and a load costs less than the collector's barriers on a store.
    if (update.store != store) {
      update.store = store;
    }
    if (update.remapping != remapping) {
      update.remapping = (Remapping<K, V, Object>) remapping;
    }
    if (update.function != function) {
      update.function = function;
    }
    if (update.argument != argument) {
      update.argument = argument;
    }
    try {
      return FunctionCall.<@Nullable V, KeyUpdate<K, V>>run(
          update, KeyUpdate::applyInTransaction, keeper);
    } finally {
      if (update.reservation != null) {
        update.reservation.abandoned = true; // there was no stack to release it, so no call here
      }
      update.isSpare = update.leftUnseen && update.holder == null;
    }
  }

  @Override
  public Class<?> site() {
    return function.getClass();
  }

  @Override
  public void prepare() {
    if (!hasTriedToReserve && store.reservations().tryReserve(this, true) == null) {
      reservation = this;
    } else {
      reserveAgain();
    }
    hasTriedToReserve = true;
    old = getReserved();
  }

  @Override
  public void shareWith(Object transaction) {
    Objects.requireNonNull(reservation).holder = transaction;
  }

  @Override
  public @Nullable V apply() {
    return remapping.apply(function, key(), argument, old);
  }

  @Override
  public boolean isReserved() {
    return reservation != null && store.reservations().contains(reservation);
  }

  /**
   * The commit checks only the logged read, so that has to agree. It cannot if the function has
   * written its own key; then the reservation has to show that nobody else has.
   */
  @Override
  public boolean isCurrent() {
    return (get() == old || (isReserved() && store.reservations().isWrittenSince(null)))
        && Suspension.get(this::getReserved) == old;
  }

  @Override
  public void store(@Nullable V result) {
    store.set(hash, key(), result);
  }

  @Override
  public boolean tryStoreUnlogged(@Nullable V result) {
    return store.tryReplace(hash, key(), old, result, Objects.requireNonNull(reservation));
  }

  @Override
  public void release() {
    if (reservation != null) {
      leftUnseen = store.reservations().releaseOrAbandon(reservation) && reservation == this;
      reservation = null;
    }
  }

  private void reserveAgain() {
    if (isReserved()) {
      return;
    }
    if (reservation != null && reservation.isTakenByOwner() && ++takeovers == MAX_TAKEOVERS) {
      throw new IllegalStateException(
          "each run of the function writes its own key outside its transaction, in Stm.outside or a task that it runs,"
              + " and so outdates its own result; return the value instead");
    }
    reservation = store.reservations().reserve(Objects.requireNonNull(key), hash, null);
  }

  private @Nullable V applyInTransaction() {
    V value = remapping.apply(function, key(), argument, get());
    store(value);
    return value;
  }

  private @Nullable V get() {
    return store.get(hash, key());
  }

  private @Nullable V getReserved() {
    return store.getReserved(hash, key());
  }

  @SuppressWarnings("unchecked") // it was given a K
  private K key() {
    return (K) key;
  }
}
