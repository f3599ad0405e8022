package io.txsync.stm.parts;

import io.txsync.internal.Backoff;
import io.txsync.internal.StackRoom;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.stm.runtime.FunctionCall;
import io.txsync.stm.runtime.Transactions;
import io.txsync.stm.runtime.WriteIntent;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one map whose functions are running. Readers never look here. A writer of a reserved
 * key waits, at its commit, and then holds the key itself until its transaction ends, so that a
 * stream of functions cannot starve it.
 *
 * <p>A change to the whole map reserves all keys in the same way. It sets {@link #all} and then
 * looks for reservations; a function adds its own and then reads {@link #all}. So one sees the
 * other.
 */
public abstract sealed class Reservations permits HashReservations, SortedReservations {
  private static final VarHandle ALL =
      VarHandles.field(MethodHandles.lookup(), "all", Reservation.class);

  /**
   * In a sorted map, a function on any key makes a writer look at all of its own again. One with
   * many keys might never finish looking, so after this often it stops new functions.
   */
  private static final int TOLERATED_EXAMINATIONS = 4;

  private volatile @Nullable Reservation all;

  static {
    StackRoom.initialize(
        MethodHandles.lookup(),
        Reservation.class,
        ThinReservations.class,
        FunctionCall.class,
        WaitsForGraph.class,
        CellReader.class,
        KeyIntent.class);
    Backoff.load(); // a contended call pauses, perhaps with no stack for an initializer
  }

  Reservations() {}

  /** For a map that tells keys apart by {@code order}, and whose hashes are all zero. */
  public static Reservations byOrder(Comparator<Object> order) {
    return new SortedReservations(order);
  }

  /** Notes that the caller's transaction writes {@code key}. */
  public final void declareWrite(Object key, int hash) {
    Transactions.declare(new KeyIntent(key, hash));
  }

  /**
   * Notes that the caller's transaction may write any key.
   *
   * @param isWritten tells, in that transaction, whether it has changed a given one
   */
  public final void declareWrites(Predicate<Object> isWritten) {
    Transactions.declare(new BulkIntent(isWritten));
  }

  /** Returns a mark for {@link #isWrittenSince}, in the caller's transaction. */
  public static @Nullable Object mark() {
    return Transactions.latestIntent();
  }

  /** Whether the caller's transaction has written this map since it took {@code mark}. */
  public final boolean isWrittenSince(@Nullable Object mark) {
    for (WriteIntent intent = Transactions.latestIntent();
        intent != null && intent != mark;
        intent = intent.previous()) {
      if (intent instanceof Intent own && own.table() == this) {
        return true;
      }
    }
    return false;
  }

  /**
   * For an unlogged write, under its lock: whether the key is surely not reserved, but by {@code
   * own}.
   */
  public boolean isFree(int hash, @Nullable Object own) {
    return isEmpty();
  }

  /** Called by each logged commit to the map, with its locks held and before it validates. */
  void beforeLoggedCommit() {}

  /** Adds {@code wanted}, by an atomic update, and returns null; or returns the one in its way. */
  abstract @Nullable Reservation tryAdd(Reservation wanted);

  /**
   * Takes a reservation of one key out, by an atomic update, if it is there. Returns true only if
   * it was {@linkplain ThinReservations thin}, and no method of this class has returned it.
   */
  abstract boolean remove(Reservation reservation);

  abstract boolean has(Reservation reservation);

  /** The reservation of {@code key}, if any. */
  abstract @Nullable Reservation find(Object key, int hash);

  /** All that are there throughout the call, and perhaps others. */
  abstract List<Reservation> list();

  /** Whether there is none. It runs none of the user's code. */
  public abstract boolean isEmpty();

  /** What {@link #isUnchanged} needs. It is to be taken before a {@link #find}. */
  abstract @Nullable Object stateAt(int hash);

  /**
   * Whether no key with this hash has been reserved since {@code state}, or is now, but for {@code
   * transaction}. It runs none of the user's code, and may answer false for other reasons.
   */
  abstract boolean isUnchanged(int hash, @Nullable Object state, Object transaction);

  /** Returns null if the wait is over first. */
  final @Nullable Reservation reserve(Object key, int hash, WriteIntent.@Nullable Writer writer) {
    Object holder = writer == null ? null : writer.identity();
    while (true) {
      Reservation wanted = new Reservation(key, hash, holder);
      Reservation rival = tryReserve(wanted, writer == null);
      if (rival == null) {
        return wanted;
      }
      if (!await(rival, writer)) {
        return null;
      }
    }
  }

  /**
   * Returns null, or the reservation that is in the way. Either way, {@code wanted} is used up.
   *
   * @param isFunction only a function has to keep out of the way of {@link #all}
   */
  final @Nullable Reservation tryReserve(Reservation wanted, boolean isFunction) {
    Reservation rival = isFunction ? all : null;
    if (rival != null) {
      return rival;
    }
    try {
      rival = tryAdd(wanted);
      if (rival == null && isFunction) {
        rival = all;
        if (rival != null) {
          release(wanted);
        }
      }
      return rival;
    } catch (Error failure) {
      wanted.abandoned = true;
      throw failure;
    }
  }

  /** A function that has added its reservation has to give it up if this is true. */
  final boolean areAllReserved() {
    return all != null;
  }

  final boolean contains(Reservation reservation) {
    return reservation.key == null ? all == reservation : has(reservation);
  }

  /** As {@link #release}, for the owner. With no stack or heap, it leaves that to a waiter. */
  final boolean releaseOrAbandon(Reservation own) {
    try {
      return release(own);
    } catch (VirtualMachineError noRoom) {
      own.abandoned = true;
      return false;
    }
  }

  /** Any thread may call it, any number of times. The result is as of {@link #remove}. */
  final boolean release(Reservation reservation) {
    if (reservation.key == null) {
      ALL.compareAndSet(this, reservation, (Reservation) null);
    } else if (remove(reservation)) {
      return true;
    }
    reservation.wakeWaiters();
    return false;
  }

  /**
   * Keeps new functions from starting until the writer's transaction ends. Null if the wait is over
   * first.
   */
  private @Nullable Reservation reserveAll(WriteIntent.Writer writer) {
    Reservation own = all;
    while (own == null || !own.isHeldBy(writer.identity())) {
      if (own != null && !await(own, writer)) {
        return null;
      }
      Reservation wanted = new Reservation(null, 0, writer.identity());
      holdUntilEnd(wanted, writer);
      ALL.compareAndSet(this, (Reservation) null, wanted);
      own = all;
    }
    return own;
  }

  private boolean await(Reservation rival, WriteIntent.@Nullable Writer writer) {
    if (Transactions.shutsOthersOut()) { // so the owner could never finish
      release(rival);
      return true;
    }
    return rival.await(this, writer == null ? Wait.uninterruptibly() : writer.terms());
  }

  private abstract class Intent extends WriteIntent {
    final Reservations table() {
      return Reservations.this;
    }
  }

  private final class KeyIntent extends Intent {
    private final Object key;
    private final int hash;

    /** The state at a time when no other had the key. */
    private @Nullable Object examined;

    private int examinations;

    KeyIntent(Object key, int hash) {
      this.key = key;
      this.hash = hash;
    }

    @Override
    protected boolean isClear(Object transaction) {
      beforeLoggedCommit();
      return isUnchanged(hash, examined, transaction);
    }

    @Override
    protected boolean clear(Writer writer) {
      // The key's function may be slow, so it is waited for while others may still start.
      return examine(writer)
          && (++examinations <= TOLERATED_EXAMINATIONS
              || (reserveAll(writer) != null && examine(writer)));
    }

    private boolean examine(Writer writer) {
      while (true) {
        Object state = stateAt(hash);
        Reservation rival = find(key, hash);
        // An abandoned one may not have looked for the key's real holder.
        if (rival == null || (rival.isHeldBy(writer.identity()) && !rival.abandoned)) {
          examined = state;
          return true;
        }
        Reservation own = reserve(key, hash, writer);
        if (own == null) {
          return false;
        }
        holdUntilEnd(own, writer);
      }
    }
  }

  private final class BulkIntent extends Intent {
    private final Predicate<Object> isWritten;

    /** Set once the written keys' functions have ended, for as long as no other can start. */
    private @Nullable Reservation examined;

    BulkIntent(Predicate<Object> isWritten) {
      this.isWritten = isWritten;
    }

    @Override
    protected boolean isClear(Object transaction) {
      beforeLoggedCommit();
      return (examined != null && all == examined) || isEmpty();
    }

    /** The slow functions are waited for first, while others may still start. */
    @Override
    protected boolean clear(Writer writer) {
      Reservation own = awaitWrittenKeys(writer) ? reserveAll(writer) : null;
      if (own == null) {
        return false;
      }
      boolean cleared = awaitWrittenKeys(writer);
      examined = cleared ? own : null;
      return cleared;
    }

    private boolean awaitWrittenKeys(Writer writer) {
      for (Reservation rival : list()) {
        if (!rival.hasEnded()
            && !rival.isHeldBy(writer.identity())
            && isWritten.test(Objects.requireNonNull(rival.key))
            && !await(rival, writer)) {
          return false;
        }
      }
      return true;
    }
  }

  private void holdUntilEnd(Reservation own, WriteIntent.Writer writer) {
    boolean noted = false;
    try {
      StackRoom.require(); // for releasing it
      writer.holdUntilEnd(() -> releaseOrAbandon(own));
      noted = true;
    } finally {
      if (!noted) {
        own.abandoned = true;
      }
    }
  }
}
