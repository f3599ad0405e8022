package io.txsync.stm.parts;

import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.SlotStores;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of reservations. A {@code ConcurrentHashMap} here would cost a {@code merge} more
 * than all the rest.
 *
 * <p>A slot has room for one {@linkplain ThinReservations thin reservation}, and an overflow array
 * for any others. Whoever adds to either then looks at the other, and withdraws if it has the key.
 * All these accesses are volatile, so at most one of two rivals stays.
 */
final class HashReservations extends Reservations implements SlotStores.Guard {
  /** Few more functions run at once than there are cores, unless they block. */
  private static final int SLOTS = Math.max(32, Integer.highestOneBit(16 * Threads.CORES));

  private static final VarHandle WORDS =
      VarHandles.field(MethodHandles.lookup(), "words", long[].class);
  private static final VarHandle OVERFLOW =
      VarHandles.field(MethodHandles.lookup(), "overflow", Reservation[][].class);
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Reservation[][].class);
  private static final Reservation[] NONE = {};

  private final ReadBias bias;

  /** Made for the first reservation of either kind. */
  private volatile long @Nullable [] words;

  /** Made when first needed. A slot's array is never changed, and null rather than empty. */
  private volatile Reservation @Nullable [] @Nullable [] overflow;

  HashReservations(ReadBias bias) {
    this.bias = bias;
  }

  @Override
  void beforeLoggedCommit() {
    bias.revoke();
  }

  @Override
  public boolean isFree(int hash, @Nullable Object own) {
    long[] thin = words;
    if (thin == null) {
      return true;
    }
    int index = indexFor(hash);
    long word = ThinReservations.wordAt(thin, index);
    if (ThinReservations.hasHash(word, hash)) {
      // One that is in its function has found no other there, and any since then withdraws.
      return own instanceof Reservation reservation
          && ThinReservations.standsFor(word, reservation);
    }
    for (Reservation each : overflowAt(index)) {
      if (each.hash == hash && each != own) {
        return false;
      }
    }
    return true;
  }

  @Override
  @Nullable Reservation tryAdd(Reservation wanted) {
    if (words == null) {
      WORDS.compareAndSet(this, (long[]) null, new long[SLOTS]);
    }
    long[] thin = Objects.requireNonNull(words);
    int index = indexFor(wanted.hash);
    if (wanted instanceof KeyUpdate<?, ?> update && update.wantsId) {
      ThinReservations.register(update);
    }
    if (wanted.id != ThinReservations.NO_ID
        && ThinReservations.tryAdd(thin, index, ThinReservations.wordOf(wanted))) {
      return hasOverflow(index) ? withdrawIfTaken(wanted, overflowAt(index)) : null;
    }
    Reservation rival = tryAddToOverflow(wanted, index);
    if (rival != null) {
      return rival;
    }
    Reservation other = pinIfHash(index, wanted.hash);
    return other == null ? null : withdrawIfTaken(wanted, new Reservation[] {other});
  }

  private @Nullable Reservation withdrawIfTaken(Reservation added, Reservation[] others) {
    boolean stays = false;
    try {
      Reservation rival = findIn(others, Objects.requireNonNull(added.key), added.hash);
      stays = rival == null;
      return rival;
    } finally {
      if (!stays) {
        release(added);
      }
    }
  }

  private @Nullable Reservation tryAddToOverflow(Reservation wanted, int index) {
    if (overflow == null) {
      OVERFLOW.compareAndSet(this, (Reservation[][]) null, new Reservation[SLOTS][]);
    }
    while (true) {
      Reservation[] present = overflowAt(index);
      Reservation rival = findIn(present, Objects.requireNonNull(wanted.key), wanted.hash);
      if (rival != null || replaceOverflow(index, present, with(present, wanted))) {
        return rival;
      }
    }
  }

  @Override
  boolean remove(Reservation reservation) {
    long[] thin = words;
    int index = indexFor(reservation.hash);
    if (thin != null && reservation.id != ThinReservations.NO_ID) {
      long word = ThinReservations.wordOf(reservation);
      if (ThinReservations.tryRemoveUnpinned(thin, index, word)) {
        return true;
      }
      ThinReservations.removePinned(thin, index, word);
    }
    while (true) {
      Reservation[] present = overflowAt(index);
      int position = Arrays.asList(present).indexOf(reservation);
      if (position < 0 || replaceOverflow(index, present, without(present, position))) {
        return false;
      }
    }
  }

  @Override
  boolean has(Reservation reservation) {
    int index = indexFor(reservation.hash);
    return ThinReservations.standsFor(wordAt(index), reservation)
        || Arrays.asList(overflowAt(index)).contains(reservation);
  }

  @Override
  @Nullable Reservation find(Object key, int hash) {
    return findIn(stateAt(hash), key, hash);
  }

  @Override
  List<Reservation> list() {
    List<Reservation> all = new ArrayList<>();
    long[] thin = words;
    for (int index = 0; index < SLOTS && thin != null; index++) {
      all.addAll(Arrays.asList(with(overflowAt(index), ThinReservations.pin(thin, index))));
    }
    return all;
  }

  @Override
  public boolean isEmpty() {
    for (int index = 0; index < SLOTS && words != null; index++) {
      if (wordAt(index) != 0 || hasOverflow(index)) {
        return false;
      }
    }
    return true;
  }

  @Override
  Reservation[] stateAt(int hash) {
    int index = indexFor(hash);
    return with(overflowAt(index), pinIfHash(index, hash));
  }

  @Override
  boolean isUnchanged(int hash, @Nullable Object state, Object transaction) {
    for (Reservation each : stateAt(hash)) {
      if (each.hash == hash
          && !each.isHeldBy(transaction)
          && !(state instanceof Reservation[] known && Arrays.asList(known).contains(each))) {
        return false;
      }
    }
    return true;
  }

  /** The thin reservations, once any key has been reserved. */
  long @Nullable [] words() {
    return words;
  }

  boolean hasOverflow(int index) {
    return overflowAt(index) != NONE;
  }

  private long wordAt(int index) {
    long[] thin = words;
    return thin == null ? 0 : ThinReservations.wordAt(thin, index);
  }

  private @Nullable Reservation pinIfHash(int index, int hash) {
    return ThinReservations.hasHash(wordAt(index), hash)
        ? ThinReservations.pin(Objects.requireNonNull(words), index)
        : null;
  }

  private Reservation[] overflowAt(int index) {
    Reservation[] @Nullable [] slots = overflow;
    Reservation[] present = slots == null ? null : (Reservation[]) SLOT.getVolatile(slots, index);
    return present == null ? NONE : present;
  }

  private boolean replaceOverflow(int index, Reservation[] present, Reservation[] next) {
    return SLOT.compareAndSet(overflow, index, nullIfEmpty(present), nullIfEmpty(next));
  }

  private static Reservation @Nullable [] nullIfEmpty(Reservation[] reservations) {
    return reservations.length == 0 ? null : reservations;
  }

  private static Reservation[] with(Reservation[] present, @Nullable Reservation added) {
    if (added == null) {
      return present;
    }
    Reservation[] all = Arrays.copyOf(present, present.length + 1);
    all[present.length] = added;
    return all;
  }

  private static Reservation[] without(Reservation[] present, int position) {
    if (present.length == 1) {
      return NONE;
    }
    Reservation[] rest = Arrays.copyOf(present, present.length - 1);
    System.arraycopy(present, position + 1, rest, position, rest.length - position);
    return rest;
  }

  /** Prefers the calling thread's, since any other for that key is about to withdraw. */
  private static @Nullable Reservation findIn(Reservation[] present, Object key, int hash) {
    Reservation found = null;
    for (Reservation each : present) {
      if (each.hash == hash
          && (found == null || each.owner == Thread.currentThread())
          && (each.key == key || key.equals(each.key))) {
        found = each;
      }
    }
    return found;
  }

  /** The top bits of a product, since a map uses the low ones. */
  static int indexFor(int hash) {
    return (hash * RawMemory.SPREAD) >>> Integer.numberOfLeadingZeros(SLOTS - 1);
  }
}
