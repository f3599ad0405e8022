package io.txsync.stm.engine;

import io.txsync.internal.Backoff;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * NOrec's shared metadata: a 64-bit version of all transactional memory.
 *
 * <pre>
 * even  no commit is under way
 * odd   one writer is storing its values
 * </pre>
 *
 * <p>A reader takes a {@link #snapshot}, loads data, and asks {@link #isStill}. The first is a
 * volatile read of what the last writer released, so the reader sees all of that commit. The two
 * fences below pair up: a reader that loaded any value of a later commit also sees that commit's
 * odd version, and throws the value away.
 */
final class SequenceLock {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  /** 128 bytes on each side: many processors fetch 64-byte lines in pairs. */
  private static final int VERSION = 16;

  /** A constant array, so that the version's address is a constant too. */
  private static final long[] WORDS = new long[2 * VERSION + 1];

  /**
   * An odd version whose writer has finished storing, but ran out of stack before it could unlock.
   * Whoever waits for that version unlocks instead. It is a bare field because assigning one needs
   * no stack; versions never repeat, so it is never cleared.
   */
  static volatile long abandoned;

  private SequenceLock() {}

  /** Waits until no commit is under way, and returns the version. */
  static long snapshot() {
    long version = version();
    return (version & 1) == 0 ? version : awaitEven();
  }

  /** As {@link #snapshot}, but takes the cache line for writing: one miss in place of two. */
  static long snapshotToWrite() {
    long version = (long) WORD.getAndAdd(WORDS, VERSION, 0L);
    return (version & 1) == 0 ? version : awaitEven();
  }

  /** Whether the data that the caller has loaded since {@code snapshot} belongs to that version. */
  static boolean isStill(long snapshot) {
    VarHandle.acquireFence(); // those loads may not move below the next one
    return version() == snapshot;
  }

  /** Takes the lock if memory is still at {@code snapshot}. */
  static boolean tryLock(long snapshot) {
    if (!WORD.compareAndSet(WORDS, VERSION, snapshot, snapshot + 1)) {
      return false;
    }
    try {
      VarHandle.storeStoreFence(); // no data store may become visible before the odd version
    } catch (StackOverflowError e) {
      abandoned = snapshot + 1;
      throw e;
    }
    return true;
  }

  /** Moves on to the next version, with the same contents, if memory is at {@code snapshot}. */
  static boolean trySkip(long snapshot) {
    return WORD.compareAndSet(WORDS, VERSION, snapshot, snapshot + 2);
  }

  /** Publishes the stores made since {@code tryLock(snapshot)}. */
  static void unlock(long snapshot) {
    WORD.setRelease(WORDS, VERSION, snapshot + 2);
  }

  /** The version, which may be odd. */
  static long version() {
    return (long) WORD.getVolatile(WORDS, VERSION);
  }

  private static long awaitEven() {
    int round = 0;
    while (true) {
      long version = version();
      if ((version & 1) == 0) {
        return version;
      }
      if (version == abandoned) {
        WORD.compareAndSet(WORDS, VERSION, version, version + 1);
      } else {
        round = Backoff.idle(round);
      }
    }
  }
}
