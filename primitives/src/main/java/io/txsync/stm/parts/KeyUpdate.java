package io.txsync.stm.parts;

import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.Suspension;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code compute} or its kin.
 *
 * @param <K> the type of the key
 * @param <V> the type of the value
 */
// The superclass adds nothing that the collections can see. NullAway does not follow its nullable
// type argument.
@SuppressWarnings({"exports", "NullAway"})
public abstract class KeyUpdate<K, V> extends FunctionCall<@Nullable V> {
  /** Each costs the function a run, so only one that always does this comes near. */
  private static final int MAX_TAKEOVERS = 100;

  /** The key. */
  protected final K key;

  /** Its hash, as {@link Reservations} wants it. */
  protected final int hash;

  private final Reservations reservations;
  private final UnaryOperator<@Nullable V> update;
  private @Nullable Reservation reservation;
  private @Nullable V old;
  private int takeovers;

  /**
   * Describes the call.
   *
   * @param function the user's, whose class names the place in the code
   * @param update returns the new value, by calling that if need be
   */
  protected KeyUpdate(
      Reservations reservations,
      K key,
      int hash,
      Object function,
      UnaryOperator<@Nullable V> update) {
    super(function);
    this.update = update;
    this.reservations = reservations;
    this.key = key;
    this.hash = hash;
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

  /** Returns the key's value. */
  protected abstract @Nullable V get();

  /** In a transaction: gives the key a value, or none for null. */
  protected abstract void set(@Nullable V value);

  /**
   * Outside a transaction: as {@link #set}, if the value is {@code expected}. It may always fail.
   */
  protected boolean tryReplace(@Nullable V expected, @Nullable V value, Object ownReservation) {
    return false;
  }

  @Override
  protected final void prepare() {
    Reservation held = reservation;
    if (held != null && !reservations.contains(held)) {
      if (held.isTakenByOwner() && ++takeovers == MAX_TAKEOVERS) {
        throw new IllegalStateException(
            "each run of the function writes its own key outside its transaction, in Stm.outside or a task that it runs,"
                + " and so outdates its own result; return the value instead");
      }
      held = null;
    }
    if (held == null) {
      reservation = reservations.reserve(Objects.requireNonNull(key), hash, null);
    }
    old = get();
  }

  @Override
  protected final void shareWith(Object transaction) {
    Objects.requireNonNull(reservation).holder = transaction;
  }

  @Override
  protected final @Nullable V apply() {
    return update.apply(old);
  }

  @Override
  protected final boolean isReserved() {
    return reservation != null && reservations.contains(reservation);
  }

  /**
   * The commit checks only the logged read, so that has to agree. It cannot if the function has
   * written its own key; then the reservation has to show that nobody else has.
   */
  @Override
  protected final boolean isCurrent() {
    return (get() == old || (isReserved() && reservations.isWrittenSince(null)))
        && Suspension.get(this::get) == old;
  }

  @Override
  protected final void store(@Nullable V result) {
    set(result);
  }

  @Override
  protected final boolean tryStoreUnlogged(@Nullable V result) {
    return tryReplace(old, result, Objects.requireNonNull(reservation));
  }

  @Override
  protected final void release() {
    if (reservation != null) {
      reservations.releaseOrAbandon(reservation);
      reservation = null;
    }
  }

  private @Nullable V applyInTransaction() {
    V value = update.apply(get());
    set(value);
    return value;
  }
}
