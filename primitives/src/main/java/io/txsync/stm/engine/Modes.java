package io.txsync.stm.engine;

import io.txsync.internal.PaddedLong;

/**
 * The rare states of the whole process that a writer must attend to, in one word, so that the usual
 * path tests for all with one load.
 *
 * <p>Whoever starts one updates the word, and then reads memory through the engine. A writer locks,
 * and then reads the word. So either the writer sees the mode, or the other waits out its commit.
 */
public final class Modes {
  /** A simulator sees every access. */
  public static final long LISTENER = 1;

  /** A transaction is irrevocable. */
  public static final long IRREVOCABLE = 2;

  /** A snapshot is open. The bits from this one up count them. */
  public static final long SNAPSHOT = 4;

  private static final PaddedLong WORD = new PaddedLong();

  private Modes() {}

  /** Whether any mode is on. A volatile read. */
  public static boolean any() {
    return WORD.get() != 0;
  }

  /** Whether any mode other than {@link #SNAPSHOT} is on. */
  public static boolean anyButSnapshots() {
    return (WORD.get() & (SNAPSHOT - 1)) != 0;
  }

  /** Whether {@link #LISTENER} is on. */
  public static boolean hasListener() {
    return (WORD.get() & LISTENER) != 0;
  }

  /** Starts a mode. Only snapshots may overlap. */
  public static void enter(long mode) {
    WORD.add(mode);
  }

  /** Undoes an {@link #enter}. */
  public static void leave(long mode) {
    WORD.add(-mode);
  }
}
