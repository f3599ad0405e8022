package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * Sends a cell access to the calling thread's transaction or, outside one, straight to the engine.
 * Callers have checked the index.
 */
public final class Accesses {
  private Accesses() {}

  /** Reads a numeric word. */
  public static long readBits(Location location, int index) {
    Transaction transaction = Transactions.active();
    return transaction == null
        ? Engines.CURRENT.readBits(location, index)
        : transaction.readBits(location, index);
  }

  /** Reads a reference word. */
  public static @Nullable Object readRef(Location location, int index) {
    Transaction transaction = Transactions.active();
    return transaction == null
        ? Engines.CURRENT.readRef(location, index)
        : transaction.readRef(location, index);
  }

  /** Writes a numeric word. */
  public static void writeBits(Location location, int index, long bits) {
    write(location, index, bits, null);
  }

  /** Writes a reference word. */
  public static void writeRef(Location location, int index, @Nullable Object ref) {
    write(location, index, 0, ref);
  }

  /** Writes a numeric word if it holds {@code expected}. */
  public static boolean compareAndWriteBits(
      Location location, int index, long expected, long bits) {
    Transaction transaction = Transactions.active();
    if (transaction == null) {
      Seniority.deferToSenior(null);
      return Engines.CURRENT.compareAndWrite(location, index, expected, null, bits, null);
    }
    boolean matches = transaction.readBits(location, index) == expected;
    if (matches) {
      transaction.write(location, index, bits, null);
    }
    return matches;
  }

  /** Writes a reference word if it holds {@code expected}. */
  public static boolean compareAndWriteRef(
      Location location, int index, @Nullable Object expected, @Nullable Object ref) {
    Transaction transaction = Transactions.active();
    if (transaction == null) {
      Seniority.deferToSenior(null);
      return Engines.CURRENT.compareAndWrite(location, index, 0, expected, 0, ref);
    }
    boolean matches = transaction.readRef(location, index) == expected;
    if (matches) {
      transaction.write(location, index, 0, ref);
    }
    return matches;
  }

  private static void write(Location location, int index, long bits, @Nullable Object ref) {
    Transaction transaction = Transactions.active();
    if (transaction == null) {
      Seniority.deferToSenior(null);
      Engines.CURRENT.write(location, index, bits, ref);
    } else {
      transaction.write(location, index, bits, ref);
    }
  }
}
