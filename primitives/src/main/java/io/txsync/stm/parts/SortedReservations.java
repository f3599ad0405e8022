package io.txsync.stm.parts;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The reservations of a map whose keys are told apart by a comparator, and so have no hash. */
final class SortedReservations extends Reservations {
  private final Comparator<Object> order;

  /** May have some that have ended, if the comparator failed as they did. */
  private final ConcurrentSkipListMap<Object, Reservation> byKey;

  /** The latest to be added. Nothing of it is used but its identity, by which a change shows. */
  private volatile @Nullable Object latest;

  /** Goes up before an addition and down after a removal, so it is never too low. */
  private final AtomicInteger count = new AtomicInteger();

  SortedReservations(Comparator<Object> order) {
    this.order = order;
    this.byKey = new ConcurrentSkipListMap<>((one, other) -> compare(order, one, other));
  }

  /**
   * A key that the map is about to refuse is here meanwhile, and must not fail other threads'
   * calls.
   */
  private static int compare(Comparator<Object> order, Object one, Object other) {
    try {
      return order.compare(one, other);
    } catch (RuntimeException incomparable) {
      int byClass = one.getClass().getName().compareTo(other.getClass().getName());
      return byClass != 0
          ? byClass
          : Integer.compare(System.identityHashCode(one), System.identityHashCode(other));
    }
  }

  @Override
  @Nullable Reservation tryAdd(Reservation wanted) {
    Object key = Objects.requireNonNull(wanted.key);
    int unused = order.compare(key, key); // a key that has no place in the order fails its own call
    Object token = new Object();
    boolean added = false;
    count.incrementAndGet();
    try {
      Reservation rival = byKey.putIfAbsent(key, wanted);
      while (rival != null && rival.hasEnded()) {
        byKey.remove(key, rival);
        rival = byKey.putIfAbsent(key, wanted);
      }
      added = rival == null;
      if (added) {
        latest = token;
      }
      return rival;
    } finally {
      if (!added) {
        wanted.ended = true; // a failure may have left it in the map
        count.decrementAndGet();
      }
    }
  }

  @Override
  boolean remove(Reservation reservation) {
    if (reservation.end()) {
      count.decrementAndGet();
      byKey.remove(Objects.requireNonNull(reservation.key), reservation);
    }
    return false;
  }

  @Override
  boolean has(Reservation reservation) {
    return !reservation.hasEnded();
  }

  @Override
  @Nullable Reservation find(Object key, int hash) {
    Reservation found = byKey.get(key);
    return found == null || found.hasEnded() ? null : found;
  }

  @Override
  List<Reservation> list() {
    return new ArrayList<>(byKey.values());
  }

  @Override
  public boolean isEmpty() {
    return count.get() == 0;
  }

  @Override
  @Nullable Object stateAt(int hash) {
    return latest;
  }

  @Override
  boolean isUnchanged(int hash, @Nullable Object state, Object transaction) {
    return isEmpty() || latest == state;
  }
}
