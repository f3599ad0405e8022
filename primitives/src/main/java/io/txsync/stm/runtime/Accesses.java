package io.txsync.stm.runtime;

import io.txsync.internal.spi.StandIns;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Stripe;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.standin.AgentStandIns;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends a cell access to the calling thread's transaction or, outside one, straight to the engine.
 * An unlogged access that meets any obstacle is done again as a transaction, which knows how to
 * wait and is sure to finish. Callers have checked the index.
 */
@StandIns(AgentStandIns.class)
public final class Accesses {
  /** The most words that {@link #readRefs} reads at once. */
  public static final int CHUNK = SavedValues.PAGE_WORDS;

  /** The first try brings the word into the cache; a reader that fails more often is starving. */
  private static final int READ_TRIES = 4;

  private Accesses() {}

  /** Reads a numeric word. */
  public static long readBits(Location location, int index) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return readBitsOutsideTransaction(location, index);
    }
    try {
      return FastPath.readBits(transaction, location, index);
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      return Suspension.get(() -> readBits(location, index));
    }
  }

  /** Reads a reference word. */
  @SuppressWarnings("NullAway") // it does not see that the action may return null
  public static @Nullable Object readRef(Location location, int index) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return readRefOutsideTransaction(location, index);
    }
    try {
      return FastPath.readRef(transaction, location, index);
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      return Suspension.get(() -> readRef(location, index));
    }
  }

  /**
   * Whether a load that skips its partition's lock can be an access by itself: the caller is in no
   * transaction, no listener has to see it, and no snapshot could order it otherwise.
   *
   * @param isExact false to skip the slow half of the test for a transaction, and answer no
   */
  public static boolean allowsBareLoad(boolean isExact) {
    return Engines.CURRENT.isPartitioned()
        && (isExact ? Descriptors.isIdle() : Descriptors.isMarkedIdle())
        && !Modes.any();
  }

  /** Whether the caller is in no transaction, and may try to read and write with stamps. */
  public static boolean allowsUnloggedAccess() {
    return Engines.CURRENT.hasSequenceLocks() && Descriptors.isIdle() && !Modes.hasListener();
  }

  /**
   * Reads a word of the array that {@code root} holds, as two calls of {@link #readRef} would in
   * one transaction. Returns {@code array} if the root holds another, or at any obstacle.
   */
  public static @Nullable Object tryReadVia(Location.OfRef root, Location.OfRefs array, int index) {
    Transaction transaction = Descriptors.activeOrMarkIdle();
    return transaction != null
        ? FastPath.tryReadVia(transaction, root, array, index)
        : tryReadViaOutsideTransaction(root, array, index);
  }

  /** As {@link #tryReadVia}, for a caller that knows that it is in none. */
  public static @Nullable Object tryReadViaOutsideTransaction(
      Location.OfRef root, Location.OfRefs array, int index) {
    if (!Engines.CURRENT.hasSequenceLocks() || Modes.hasListener()) {
      return array;
    }
    Stripe stripe = Partitions.stripeOf(array, index);
    long stamp = Engines.CURRENT.stampOf(stripe, 0);
    Object ref = RawMemory.loadRef(array, index);
    return Engines.CURRENT.validate(stripe, 0, stamp) && RawMemory.loadRef(root, 0) == array
        ? ref
        : array;
  }

  /**
   * As {@link #readRef}, in a block, and with one log entry for the whole partition if that can be.
   */
  public static @Nullable Object readRefUnlogged(Location location, int index) {
    Transaction transaction = Descriptors.active();
    return transaction != null && WholePartitions.canRead(transaction)
        ? WholePartitions.readRef(transaction, location, index)
        : readRef(location, index);
  }

  /**
   * As {@link #readRef} for {@code count} words, which a snapshot reads much faster together.
   *
   * @param from a multiple of {@link #CHUNK}
   * @param into has that length
   */
  public static void readRefs(Location.OfRefs array, int from, @Nullable Object[] into, int count) {
    Transaction transaction = Descriptors.active();
    if (transaction != null && transaction.snapshot != null && !Modes.hasListener()) {
      transaction.snapshot.readRefs(array, from, into, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      into[i] = readRef(array, from + i);
    }
  }

  /** Compares a {@code long} word with a limit. Neither may be near overflow. */
  public static boolean isBelow(Location location, int index, long limit) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return readBits(location, index) < limit;
    }
    try {
      return SlowPath.isBelow(transaction, location, index, limit);
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      return Suspension.get(() -> isBelow(location, index, limit));
    }
  }

  /** A racy read of a {@code long} word, plus the caller's own writes. It causes no conflict. */
  public static long estimate(Location location, int index) {
    Transaction transaction = Descriptors.active();
    if (transaction != null) {
      transaction.useLogs();
    }
    LogEntry written = transaction == null ? null : transaction.writes.find(location, index);
    if (written == null) {
      return RawMemory.loadBits(location, index);
    }
    return written.ref == null ? written.bits : written.bits + RawMemory.loadBits(location, index);
  }

  /** Writes a numeric word. */
  public static void writeBits(Location location, int index, long bits) {
    write(location, index, bits, null);
  }

  /** Writes a reference word. */
  public static void writeRef(Location location, int index, @Nullable Object ref) {
    write(location, index, 0, ref);
  }

  /** Adds to a numeric word, without reading it. */
  public static void add(Location location, int index, Sum sum, long amount) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      long stamp = stampToWrite(location, index);
      long bits = sum.of(RawMemory.loadBits(location, index), amount);
      if (!tryStore(location, index, stamp, bits, null)) {
        writeAtomically(() -> add(location, index, sum, amount));
      }
      return;
    }
    try {
      FastPath.add(transaction, location, index, sum, amount);
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      runOutside(() -> add(location, index, sum, amount));
    }
  }

  /** Writes a numeric word if it holds {@code expected}. */
  public static boolean compareAndWriteBits(
      Location location, int index, long expected, long bits) {
    return compareAndWrite(location, index, expected, null, bits, null, false);
  }

  /** Writes a reference word if it holds {@code expected}. */
  public static boolean compareAndWriteRef(
      Location location, int index, @Nullable Object expected, @Nullable Object ref) {
    return compareAndWrite(location, index, 0, expected, 0, ref, true);
  }

  /**
   * Starts an optimistic read of a word's whole partition. Returns {@link Engine#NO_STAMP} if the
   * caller has to use a transaction, as it does inside one.
   */
  public static long stampOf(Location location, int index) {
    return allowsUnloggedAccess() ? stampToWrite(location, index) : Engine.NO_STAMP;
  }

  /** A stamp for {@link #tryWrite} alone, for a caller that knows that it is in no transaction. */
  public static long stampToWrite(Location location, int index) {
    return Engines.CURRENT.hasSequenceLocks()
        ? Engines.CURRENT.stampOf(location, index)
        : Engine.NO_STAMP;
  }

  /** As {@link Engine#validate}. */
  public static boolean validate(Location location, int index, long stamp) {
    return Engines.CURRENT.validate(location, index, stamp);
  }

  /** As {@link Engine#tryWrite}. */
  public static boolean tryWrite(Location location, int index, long stamp, BooleanSupplier stores) {
    return stamp != Engine.NO_STAMP
        && (Engines.CURRENT.isPartitioned() || !StarvationGuard.isAnyOverAll())
        && Engines.CURRENT.tryWrite(location, index, stamp, stores);
  }

  /** Whether {@link Partitions#tryWriteAll} may be used, with stamps from {@link #stampOf}. */
  public static boolean hasPartitionLocks() {
    return Engines.CURRENT.isPartitioned();
  }

  private static long readBitsOutsideTransaction(Location location, int index) {
    for (int tries = 0; tries < READ_TRIES && !Modes.hasListener(); tries++) {
      long stamp = Engines.CURRENT.stampOf(location, index);
      long bits = RawMemory.loadBits(location, index);
      if (Engines.CURRENT.validate(location, index, stamp)) {
        return bits;
      }
    }
    return atomically(() -> readBits(location, index));
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private static @Nullable Object readRefOutsideTransaction(Location location, int index) {
    for (int tries = 0; tries < READ_TRIES && !Modes.hasListener(); tries++) {
      long stamp = Engines.CURRENT.stampOf(location, index);
      Object ref = RawMemory.loadRef(location, index);
      if (Engines.CURRENT.validate(location, index, stamp)) {
        return ref;
      }
    }
    return atomically(() -> readRef(location, index));
  }

  private static void write(Location location, int index, long bits, @Nullable Object ref) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      if (!tryStore(location, index, stampToWrite(location, index), bits, ref)) {
        writeAtomically(() -> write(location, index, bits, ref));
      }
      return;
    }
    try {
      FastPath.write(transaction, location, index, bits, ref);
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      runOutside(() -> write(location, index, bits, ref));
    }
  }

  /** If either half has to leave the transaction, both are made again outside it. */
  private static boolean compareAndWrite(
      Location location,
      int index,
      long oldBits,
      @Nullable Object oldRef,
      long bits,
      @Nullable Object ref,
      boolean isRef) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      if (isRef ? readRef(location, index) != oldRef : readBits(location, index) != oldBits) {
        return false;
      }
      long stamp = stampToWrite(location, index);
      return (RawMemory.holds(location, index, oldBits, oldRef)
              && tryStore(location, index, stamp, bits, ref))
          || writeAtomically(
              () -> compareAndWrite(location, index, oldBits, oldRef, bits, ref, isRef));
    }
    try {
      boolean matches =
          isRef
              ? FastPath.readRef(transaction, location, index) == oldRef
              : FastPath.readBits(transaction, location, index) == oldBits;
      if (matches) {
        FastPath.write(transaction, location, index, bits, ref);
      }
      return matches;
    } catch (AbortSignal signal) {
      rethrowUnlessForeign(transaction, signal);
      return writeOutside(
          () -> compareAndWrite(location, index, oldBits, oldRef, bits, ref, isRef));
    }
  }

  private static boolean tryStore(
      Location location, int index, long stamp, long bits, @Nullable Object ref) {
    return tryWrite(
        location,
        index,
        stamp,
        () -> {
          RawMemory.store(location, index, bits, ref);
          return true;
        });
  }

  private static <T extends @Nullable Object> T atomically(Supplier<T> access) {
    return Transactions.<Supplier<T>, T, RuntimeException>run(access, Supplier::get, null);
  }

  private static void writeAtomically(Runnable write) {
    writeAtomically(
        () -> {
          write.run();
          return true;
        });
  }

  private static boolean writeAtomically(BooleanSupplier write) {
    return atomically(
        () -> {
          Transaction transaction = Descriptors.own();
          transaction.enterSlowPath();
          transaction.uncounted = Engines.CURRENT.hasSequenceLocks();
          return write.getAsBoolean();
        });
  }

  /** With a log, for {@link ForeignWrites}. */
  private static boolean writeOutside(BooleanSupplier write) {
    return Suspension.get(() -> writeAtomically(write));
  }

  private static void runOutside(Runnable write) {
    writeOutside(
        () -> {
          write.run();
          return true;
        });
  }

  private static void rethrowUnlessForeign(Transaction transaction, AbortSignal signal) {
    if (signal != AbortSignal.FOREIGN && !ForeignCode.wouldUnwind(transaction)) {
      throw signal;
    }
  }
}
