package io.txsync.stm.parts;

import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.SlotStores;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of reservations, made for the first. A {@code ConcurrentHashMap} here would cost a
 * {@code merge} more than all the rest.
 *
 * <pre>
 * slot      meaning
 * null      no key with such a hash is reserved
 * one       only its owner knows it, and may reuse it for another key once it has taken it out
 * an array  others may know these, so none is reused; the array is never changed
 * </pre>
 *
 * <p>So whoever wants to keep a reservation, or to read its key, first turns the slot into an
 * array.
 */
final class HashReservations extends Reservations implements SlotStores.Guard {
  /** Few more functions run at once than there are cores, unless they block. */
  private static final int SLOTS = Math.max(64, Integer.highestOneBit(16 * Threads.CORES));

  private static final VarHandle TABLE =
      VarHandles.field(MethodHandles.lookup(), "table", Object[].class);
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Object[].class);
  private static final Reservation[] NONE = {};

  private final ReadBias bias;
  private volatile @Nullable Object @Nullable [] table;

  HashReservations(ReadBias bias) {
    this.bias = bias;
  }

  @Override
  void beforeLoggedCommit() {
    bias.revoke();
  }

  @Override
  public boolean isFree(int hash, @Nullable Object own) {
    Object slot = slotAt(indexFor(hash));
    if (slot == null || slot == own) {
      return true;
    }
    if (slot instanceof Reservation only) {
      boolean differs = only.hash != hash;
      VarHandle.acquireFence(); // if that is the hash of a later use, the earlier one has ended
      return differs;
    }
    for (Reservation each : (Reservation[]) slot) {
      if (each.hash == hash && each != own) {
        return false;
      }
    }
    return true;
  }

  @Override
  @Nullable Reservation tryAdd(Reservation wanted) {
    Object[] slots = table;
    return slots != null && tryAddAlone(slots, indexFor(wanted.hash), wanted)
        ? null
        : tryAddToOthers(wanted);
  }

  private @Nullable Reservation tryAddToOthers(Reservation wanted) {
    if (table == null) {
      TABLE.compareAndSet(this, (Object[]) null, new Object[SLOTS]);
    }
    while (true) {
      Reservation[] present = sharedAt(indexFor(wanted.hash));
      Object grown = wanted;
      if (present != null) {
        Reservation rival = findIn(present, Objects.requireNonNull(wanted.key), wanted.hash);
        if (rival != null) {
          return rival;
        }
        Reservation[] both = Arrays.copyOf(present, present.length + 1);
        both[present.length] = wanted;
        grown = both;
      }
      if (SLOT.compareAndSet(table, indexFor(wanted.hash), (Object) present, grown)) {
        return null;
      }
    }
  }

  @Override
  boolean remove(Reservation reservation) {
    int index = indexFor(reservation.hash);
    if (tryRemoveAlone(Objects.requireNonNull(table), index, reservation)) {
      return true;
    }
    while (slotAt(index) instanceof Reservation[] present) {
      int position = Arrays.asList(present).indexOf(reservation);
      if (position < 0
          || SLOT.compareAndSet(
              table, index, (Object) present, (Object) without(present, position))) {
        break;
      }
    }
    return false;
  }

  @Override
  boolean has(Reservation reservation) {
    Object slot = slotAt(indexFor(reservation.hash));
    return slot == reservation
        || (slot instanceof Reservation[] several && Arrays.asList(several).contains(reservation));
  }

  @Override
  @Nullable Reservation find(Object key, int hash) {
    return findIn(asArray(stateAt(hash)), key, hash);
  }

  @Override
  List<Reservation> list() {
    List<Reservation> all = new ArrayList<>();
    for (int index = 0; index < SLOTS; index++) {
      all.addAll(Arrays.asList(asArray(sharedAt(index))));
    }
    return all;
  }

  @Override
  public boolean isEmpty() {
    for (int index = 0; index < SLOTS && table != null; index++) {
      if (slotAt(index) != null) {
        return false;
      }
    }
    return true;
  }

  @Override
  @Nullable Object stateAt(int hash) {
    return sharedAt(indexFor(hash));
  }

  @Override
  boolean isUnchanged(int hash, @Nullable Object state, Object transaction) {
    Object slot = stateAt(hash);
    if (slot == null || slot == state) {
      return true;
    }
    for (Reservation each : asArray(slot)) {
      if (each.hash == hash
          && !each.isHeldBy(transaction)
          && !Arrays.asList(asArray(state)).contains(each)) {
        return false;
      }
    }
    return true;
  }

  /** The slots, once any key has been reserved. */
  @Nullable Object @Nullable [] table() {
    return table;
  }

  static boolean tryAddAlone(@Nullable Object[] slots, int index, Reservation wanted) {
    return SLOT.compareAndSet(slots, index, (Object) null, (Object) wanted);
  }

  /** Succeeds only if no other has come to know the reservation. */
  static boolean tryRemoveAlone(@Nullable Object[] slots, int index, Reservation own) {
    return SLOT.compareAndSet(slots, index, (Object) own, (Object) null);
  }

  static boolean isShared(@Nullable Object[] slots, int index) {
    return SLOT.getVolatile(slots, index) instanceof Reservation[];
  }

  private @Nullable Object slotAt(int index) {
    Object[] slots = table;
    return slots == null ? null : SLOT.getVolatile(slots, index);
  }

  /** Returns a slot's reservations, which are never reused from then on. */
  private Reservation @Nullable [] sharedAt(int index) {
    while (true) {
      Object slot = slotAt(index);
      if (!(slot instanceof Reservation only)) {
        return (Reservation[]) slot;
      }
      Reservation[] shared = {only};
      if (SLOT.compareAndSet(table, index, slot, (Object) shared)) {
        return shared;
      }
    }
  }

  private static Reservation @Nullable [] without(Reservation[] present, int position) {
    if (present.length == 1) {
      return null;
    }
    Reservation[] rest = Arrays.copyOf(present, present.length - 1);
    System.arraycopy(present, position + 1, rest, position, rest.length - position);
    return rest;
  }

  private static @Nullable Reservation findIn(Reservation[] present, Object key, int hash) {
    for (Reservation each : present) {
      if (each.hash == hash && (each.key == key || key.equals(each.key))) {
        return each;
      }
    }
    return null;
  }

  private static Reservation[] asArray(@Nullable Object state) {
    return state == null ? NONE : (Reservation[]) state;
  }

  /** The top bits of a product with 2^32 over the golden ratio, since a map uses the low ones. */
  static int indexFor(int hash) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(SLOTS - 1);
  }
}
