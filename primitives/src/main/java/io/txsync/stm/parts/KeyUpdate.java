package io.txsync.stm.parts;

import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.KeyFunction;
import io.txsync.stm.runtime.Scratch;
import io.txsync.stm.runtime.Suspension;
import io.txsync.stm.runtime.Transaction;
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

  /** The latest, which is this one itself until a try to reserve has used that up. */
  Reservation reservation = this;

  /** Whether {@link #reservation} may be in the table. */
  boolean needsRelease;

  /** Whether this is being added to the table. A key's {@code equals} may run meanwhile. */
  boolean isReserving;

  /** Whether it is likely to be reused, and so worth an {@link #id}. */
  boolean wantsId;

  /** Whether an attempt has started, which then stores the result. */
  boolean isShared;

  /** Whether the call is over, and no other thread or transaction has come to know this. */
  boolean isSpare;

  /** The value that the function is given. */
  @Nullable V old;

  /** See {@link SlotUpdates}. */
  int contention;

  private byte takeovers;

  /** Whether {@link #obtain} found the thread in no attempt. */
  private final boolean isOutermost;

  KeyUpdate(boolean isOutermost) {
    super(null, 0, null);
    this.isOutermost = isOutermost;
  }

  /**
   * Makes a call, and returns the key's new value.
   *
   * @param hash the key's, as {@link Reservations} wants it
   * @param function the user's, whose class names the place in the code
   */
  public static <K, V, F> @Nullable V run(
      Store<K, V> store,
      int hash,
      K key,
      Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    // A function that recurses pays for this frame at each level, so the work is in other methods.
    KeyUpdate<K, V> update = obtain();
    update.start(store, hash, key, remapping, function, argument);
    try {
      return update.isOutermost
          ? update.runAlone()
          : FunctionCall.<@Nullable V, KeyUpdate<K, V>>run(update, KeyUpdate::applyInTransaction);
    } finally {
      if (update.needsRelease) {
        update.reservation.abandoned = true; // there was no stack to release it, so no call here
      }
    }
  }

  @SuppressWarnings("unchecked") // start sets all the fields that have those types
  private static <K, V> KeyUpdate<K, V> obtain() {
    Transaction own = Scratch.idleDescriptor();
    KeyUpdate<K, V> last = own == null ? null : (KeyUpdate<K, V>) Scratch.keptUpdate(own);
    if (last != null && last.isSpare) {
      return last;
    }
    KeyUpdate<K, V> update = new KeyUpdate<>(own != null);
    update.wantsId = own != null && (last == null || !last.isShared);
    update.contention = last == null ? 0 : last.contention;
    return update;
  }

  private @Nullable V runAlone() {
    try {
      reserve();
      return runReserved();
    } finally {
      release();
    }
  }

  @SuppressWarnings("unchecked") // the function is only ever passed to its remapping
  <F> void start(
      Store<K, V> store,
      int hash,
      K key,
      Remapping<K, V, F> remapping,
      F function,
      @Nullable V argument) {
    isSpare = false;
    this.hash = hash;
    this.key = key;
    // These seldom change, and a load costs less than the collector's barriers on a store.
    if (this.store != store) {
      this.store = store;
    }
    if (this.remapping != remapping) {
      this.remapping = (Remapping<K, V, Object>) remapping;
    }
    if (this.function != function) {
      this.function = function;
    }
    if (this.argument != argument) {
      this.argument = argument;
    }
  }

  /** Outside a transaction, with the key reserved: reads it, and runs and stores the function. */
  @Nullable V runReserved() {
    old = getReserved();
    return FunctionCall.<@Nullable V>runPrepared(this);
  }

  @Override
  public Class<?> site() {
    return function.getClass();
  }

  @Override
  public void prepare() {
    reserve();
    old = getReserved();
  }

  @Override
  public void shareWith(Object transaction) {
    reservation.holder = transaction;
    isShared = true;
  }

  @Override
  public boolean isShared() {
    return isShared;
  }

  @Override
  public @Nullable V apply() {
    return remapping.apply(function, key(), argument, old);
  }

  @Override
  public boolean isReserved() {
    return needsRelease && store.reservations().contains(reservation);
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
    return store.tryReplace(hash, key(), old, result, reservation);
  }

  @Override
  public void release() {
    if (needsRelease) {
      boolean wasUnseen = store.reservations().releaseOrAbandon(reservation);
      needsRelease = false;
      isSpare = wasUnseen && reservation == this && !isShared;
    }
  }

  private void reserve() {
    if (!needsRelease && !isShared) {
      isReserving = true;
      try {
        needsRelease = store.reservations().tryReserve(this, true) == null;
      } finally {
        isReserving = false;
      }
      if (needsRelease) {
        return;
      }
    }
    reserveAgain();
  }

  private void reserveAgain() {
    if (isReserved()) {
      return;
    }
    if (needsRelease && reservation.isTakenByOwner() && ++takeovers == MAX_TAKEOVERS) {
      throw new IllegalStateException(
          "each run of the function writes its own key outside its transaction, in Stm.outside or a task that it runs,"
              + " and so outdates its own result; return the value instead");
    }
    reservation = store.reservations().reserve(Objects.requireNonNull(key), hash, null);
    needsRelease = true;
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
