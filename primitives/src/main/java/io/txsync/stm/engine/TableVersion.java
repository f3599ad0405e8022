package io.txsync.stm.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Lets a look-up in a hash table ignore the {@link SequenceLock}, whose cache line every commit
 * takes away.
 *
 * <p>A commit that writes just one word of any table takes effect at that store. A look-up sees it
 * or does not, and if it does, any other access that follows waits for the rest of the commit. So
 * look-ups need only know of commits that write several such words, and this is a second sequence
 * lock, taken under the first by those alone.
 *
 * <p>Both kinds of commit have a full fence here, because taking the first lock no longer makes
 * them visible to a look-up. Without it, a thread that puts and then reads a volatile flag, and one
 * that sets the flag and then gets, could miss each other.
 */
final class TableVersion {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  /** Padded as the sequence lock is. */
  private static final int VERSION = 16;

  private static final long[] WORDS = new long[2 * VERSION + 1];

  private TableVersion() {}

  /** Returns the version for {@link #isStill}, which an odd one never passes. */
  static long snapshot() {
    return (long) WORD.getVolatile(WORDS, VERSION) & ~1L;
  }

  static boolean isStill(long snapshot) {
    VarHandle.acquireFence(); // the caller's loads may not move below the next one
    return (long) WORD.getVolatile(WORDS, VERSION) == snapshot;
  }

  /** Called by the holder of the sequence lock at {@code snapshot}, before it stores. */
  static void beforeStores(int tableWords, long snapshot) {
    if (tableWords > 1) {
      WORD.setVolatile(WORDS, VERSION, snapshot + 1);
      VarHandle.storeStoreFence(); // no data store may become visible before the odd version
    }
  }

  /** If a stack overflow skips this, look-ups use transactions until the next such commit. */
  static void afterStores(int tableWords, long snapshot) {
    if (tableWords > 1) {
      WORD.setRelease(WORDS, VERSION, snapshot + 2);
    } else if (tableWords == 1) {
      VarHandle.fullFence();
    }
  }
}
