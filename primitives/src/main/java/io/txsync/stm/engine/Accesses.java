package io.txsync.stm.engine;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends a cell access to the calling thread's transaction or, outside one, straight to the engine.
 * A single write that meets any obstacle is done again as a transaction, which knows how to wait
 * and is sure to finish. Callers have checked the index.
 */
public final class Accesses {
  /** The stamp of a caller that has to use a transaction. */
  public static final long NO_GLANCE = -1;

  /** The first try brings the word into the cache; a reader that fails more often is starving. */
  private static final int READ_TRIES = 4;

  private Accesses() {}

  /** Reads a numeric word. */
  public static long readBits(Location location, int index) {
    Transaction transaction = Descriptors.active();
    if (transaction != null) {
      return transaction.readBits(location, index);
    }
    return readBitsAlone(location, index);
  }

  /** Reads a reference word. */
  public static @Nullable Object readRef(Location location, int index) {
    Transaction transaction = Descriptors.active();
    if (transaction != null) {
      return transaction.readRef(location, index);
    }
    return readRefAlone(location, index);
  }

  /** Starts a series of unlogged reads outside a transaction, or returns {@link #NO_GLANCE}. */
  public static long startGlance() {
    return Descriptors.active() == null && !Snoop.isOn()
        ? Engines.CURRENT.startGlance()
        : NO_GLANCE;
  }

  /** As {@link Engine#isUnchangedSince}. */
  public static boolean isUnchangedSince(long stamp) {
    return Engines.CURRENT.isUnchangedSince(stamp);
  }

  /** Compares a {@code long} word with a limit. Neither may be near overflow. */
  public static boolean isBelow(Location location, int index, long limit) {
    Transaction transaction = Descriptors.active();
    return transaction == null
        ? readBits(location, index) < limit
        : transaction.isBelow(location, index, limit);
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
      addAlone(location, index, sum, amount);
    } else {
      transaction.add(location, index, sum, amount);
    }
  }

  /** Writes a numeric word if it holds {@code expected}. */
  public static boolean compareAndWriteBits(
      Location location, int index, long expected, long bits) {
    return readBits(location, index) == expected
        && (replaceRead(location, index, expected, null, bits, null)
            || atomically(() -> compareAndWriteBits(location, index, expected, bits)));
  }

  /** Writes a reference word if it holds {@code expected}. */
  public static boolean compareAndWriteRef(
      Location location, int index, @Nullable Object expected, @Nullable Object ref) {
    return readRef(location, index) == expected
        && (replaceRead(location, index, 0, expected, 0, ref)
            || atomically(() -> compareAndWriteRef(location, index, expected, ref)));
  }

  static <T extends @Nullable Object> T atomically(Supplier<T> access) {
    return Transactions.<T, RuntimeException>run(access::get, null);
  }

  private static long readBitsAlone(Location location, int index) {
    for (int tries = 0; tries < READ_TRIES && !Snoop.isOn(); tries++) {
      long stamp = Engines.CURRENT.stampOf(location, index);
      long bits = location.loadBits(index);
      if (Engines.CURRENT.isStill(location, index, stamp)) {
        return bits;
      }
    }
    return atomically(() -> readBits(location, index));
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private static @Nullable Object readRefAlone(Location location, int index) {
    for (int tries = 0; tries < READ_TRIES && !Snoop.isOn(); tries++) {
      long stamp = Engines.CURRENT.stampOf(location, index);
      Object ref = location.loadRef(index);
      if (Engines.CURRENT.isStill(location, index, stamp)) {
        return ref;
      }
    }
    return atomically(() -> readRef(location, index));
  }

  private static void write(Location location, int index, long bits, @Nullable Object ref) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      writeAlone(location, index, bits, ref);
    } else {
      transaction.write(location, index, bits, ref);
    }
  }

  private static void writeAlone(Location location, int index, long bits, @Nullable Object ref) {
    if (!tryReplace(
        location, index, location.loadBits(index), location.loadRef(index), bits, ref)) {
      atomically(
          () -> {
            write(location, index, bits, ref);
            return true;
          });
    }
  }

  private static void addAlone(Location location, int index, Sum sum, long amount) {
    long guess = location.loadBits(index);
    if (!tryReplace(location, index, guess, null, sum.of(guess, amount), null)) {
      atomically(
          () -> {
            add(location, index, sum, amount);
            return true;
          });
    }
  }

  /** Replaces a value that the caller has just read. It can fail only outside a transaction. */
  private static boolean replaceRead(
      Location location,
      int index,
      long oldBits,
      @Nullable Object oldRef,
      long bits,
      @Nullable Object ref) {
    Transaction transaction = Descriptors.active();
    if (transaction == null) {
      return tryReplace(location, index, oldBits, oldRef, bits, ref);
    }
    transaction.write(location, index, bits, ref);
    return true;
  }

  private static boolean tryReplace(
      Location location,
      int index,
      long oldBits,
      @Nullable Object oldRef,
      long bits,
      @Nullable Object ref) {
    if (Snoop.isOn()) {
      return false;
    }
    if (location.isWatched()) {
      StackRoom.require();
    }
    Seniority.deferToSenior();
    if (!Engines.CURRENT.tryReplace(location, index, oldBits, oldRef, bits, ref)) {
      return false;
    }
    Watches.wake(location, index);
    return true;
  }
}
