package io.txsync.stm.parts;

import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.KeyFunction;
import io.txsync.stm.runtime.Suspension;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code compute} or its kin. It is its own first reservation, which saves an object.
 *
 * @param <K> the type of the key
 * @param <V> the type of the value
 */
// The supertypes add nothing that the collections can see. NullAway does not follow a nullable
// type argument.
@SuppressWarnings({"exports", "NullAway"})
public abstract class KeyUpdate<K, V> extends Reservation implements KeyFunction<@Nullable V> {
  /** Each costs the function a run, so only one that always does this comes near. */
  private static final int MAX_TAKEOVERS = 100;

  private final Reservations reservations;
  private final Object function;
  private final UnaryOperator<@Nullable V> update;

  /** Null while the key is not reserved. */
  private @Nullable Reservation reservation;

  private @Nullable V old;
  private boolean hasTriedToReserve;
  private byte takeovers;

  /**
   * Describes the call.
   *
   * @param hash the key's, as {@link Reservations} wants it
   * @param function the user's, whose class names the place in the code
   * @param update returns the new value, by calling that if need be
   */
  protected KeyUpdate(
      Reservations reservations,
      K key,
      int hash,
      Object function,
      UnaryOperator<@Nullable V> update) {
    super(key, hash, null);
    this.reservations = reservations;
    this.function = function;
    this.update = update;
  }

  /** Makes the call, and returns the key's new value. */
  public final @Nullable V run() {
    try {
      return FunctionCall.<@Nullable V, KeyUpdate<K, V>>run(this, KeyUpdate::applyInTransaction);
    } finally {
      if (reservation != null) {
        reservation.abandoned = true; // there was no stack to release it, so this makes no call
      }
    }
  }

  /** The key. */
  @SuppressWarnings("unchecked") // the constructor was given a K
  protected final K key() {
    return (K) key;
  }

  /** The key's hash. */
  protected final int hash() {
    return hash;
  }

  /** Returns the key's value. */
  protected abstract @Nullable V get();

  /** In a transaction: gives the key a value, or none for null. */
  protected abstract void set(@Nullable V value);

  /**
   * Outside a transaction: as {@link #set}, if the value is {@code expected}. It may always fail.
   */
  protected abstract boolean tryReplace(
      @Nullable V expected, @Nullable V value, Object ownReservation);

  @Override
  public final Class<?> site() {
    return function.getClass();
  }

  @Override
  public final void prepare() {
    if (!hasTriedToReserve && reservations.tryReserve(this, true) == null) {
      reservation = this;
    } else {
      reserveAgain();
    }
    hasTriedToReserve = true;
    old = get();
  }

  @Override
  public final void shareWith(Object transaction) {
    Objects.requireNonNull(reservation).holder = transaction;
  }

  @Override
  public final @Nullable V apply() {
    return update.apply(old);
  }

  @Override
  public final boolean isReserved() {
    return reservation != null && reservations.contains(reservation);
  }

  /**
   * The commit checks only the logged read, so that has to agree. It cannot if the function has
   * written its own key; then the reservation has to show that nobody else has.
   */
  @Override
  public final boolean isCurrent() {
    return (get() == old || (isReserved() && reservations.isWrittenSince(null)))
        && Suspension.get(this::get) == old;
  }

  @Override
  public final void store(@Nullable V result) {
    set(result);
  }

  @Override
  public final boolean tryStoreUnlogged(@Nullable V result) {
    return tryReplace(old, result, Objects.requireNonNull(reservation));
  }

  @Override
  public final void release() {
    if (reservation != null) {
      reservations.releaseOrAbandon(reservation);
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
    reservation = reservations.reserve(Objects.requireNonNull(key), hash, null);
  }

  private @Nullable V applyInTransaction() {
    V value = update.apply(get());
    set(value);
    return value;
  }
}
