package io.txsync.stm.parts;

import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of reservations, made for the first. A slot holds null, one, or an array that is
 * never changed. A {@code ConcurrentHashMap} here would cost a {@code merge} more than all the
 * rest.
 */
final class HashReservations extends Reservations {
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
    Object slot = stateAt(hash);
    if (slot == null || slot == own) {
      return true;
    }
    if (slot instanceof Reservation only) {
      return only.hash != hash;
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
    return slots != null
            && SLOT.compareAndSet(slots, indexFor(wanted.hash), (Object) null, (Object) wanted)
        ? null
        : tryAddToOthers(wanted);
  }

  private @Nullable Reservation tryAddToOthers(Reservation wanted) {
    if (table == null) {
      TABLE.compareAndSet(this, (Object[]) null, new Object[SLOTS]);
    }
    while (true) {
      Object slot = stateAt(wanted.hash);
      Object grown = wanted;
      if (slot != null) {
        Reservation[] present = asArray(slot);
        Reservation rival = findIn(present, Objects.requireNonNull(wanted.key), wanted.hash);
        if (rival != null) {
          return rival;
        }
        Reservation[] both = Arrays.copyOf(present, present.length + 1);
        both[present.length] = wanted;
        grown = both;
      }
      if (SLOT.compareAndSet(table, indexFor(wanted.hash), slot, grown)) {
        return null;
      }
    }
  }

  @Override
  void remove(Reservation reservation) {
    int index = indexFor(reservation.hash);
    while (!SLOT.compareAndSet(table, index, (Object) reservation, (Object) null)) {
      Object slot = stateAt(reservation.hash);
      List<Reservation> rest = new ArrayList<>(Arrays.asList(asArray(slot)));
      if (!rest.remove(reservation)) {
        return;
      }
      Object shrunk = rest.isEmpty() ? null : rest.size() == 1 ? rest.get(0) : rest.toArray(NONE);
      if (SLOT.compareAndSet(table, index, slot, shrunk)) {
        return;
      }
    }
  }

  @Override
  boolean has(Reservation reservation) {
    Object slot = stateAt(reservation.hash);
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
      all.addAll(Arrays.asList(asArray(slotAt(index))));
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
    return slotAt(indexFor(hash));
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

  private @Nullable Object slotAt(int index) {
    Object[] slots = table;
    return slots == null ? null : SLOT.getVolatile(slots, index);
  }

  private static @Nullable Reservation findIn(Reservation[] present, Object key, int hash) {
    for (Reservation each : present) {
      if (each.hash == hash && (each.key == key || key.equals(each.key))) {
        return each;
      }
    }
    return null;
  }

  private static Reservation[] asArray(@Nullable Object slot) {
    if (slot instanceof Reservation only) {
      return new Reservation[] {only};
    }
    return slot == null ? NONE : (Reservation[]) slot;
  }

  /** The top bits of a product with 2^32 over the golden ratio, since a map uses the low ones. */
  private static int indexFor(int hash) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(SLOTS - 1);
  }
}
