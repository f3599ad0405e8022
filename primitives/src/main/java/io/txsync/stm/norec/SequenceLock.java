package io.txsync.stm.norec;

import io.txsync.internal.Backoff;
import io.txsync.internal.PaddedLong;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * NOrec's shared metadata: a 64-bit version of all transactional memory.
 *
 * <pre>
 * even  no commit is under way
 * odd   one writer is storing its values
 * </pre>
 *
 * <p>A reader takes a {@link #snapshot}, loads data, and calls {@link #validate}. The first is a
 * volatile read of what the last writer released, so the reader sees all of that commit. The two
 * fences below pair up: a reader that loaded any value of a later commit also sees that commit's
 * odd version, and throws the value away.
 */
final class SequenceLock {
  private static final PaddedLong VERSION = new PaddedLong();

  /**
   * An odd version whose writer has finished storing, but ran out of stack before it could unlock.
   * Whoever waits for that version unlocks instead. It is a bare field because assigning one needs
   * no stack; versions never repeat, so it is never cleared.
   */
  private static volatile long abandoned;

  static {
    // The first use of each access mode allocates, which must not fail while the lock is held.
    VERSION.setRelease(0);
  }

  private SequenceLock() {}

  /** Waits until no commit is under way, and returns the version. */
  static long snapshot() {
    long version = VERSION.get();
    return (version & 1) == 0 ? version : awaitEven();
  }

  /** Whether the data that the caller has loaded since {@code snapshot} belongs to that version. */
  static boolean validate(long snapshot) {
    VarHandle.acquireFence(); // those loads may not move below the next one
    return VERSION.get() == snapshot;
  }

  /**
   * Runs {@code stores} under the lock, if memory is still at {@code snapshot}.
   *
   * @param unlogged null for a transaction, or else the partition, as in {@link Engine#tryWrite}
   */
  static boolean tryWrite(long snapshot, @Nullable Partition unlogged, BooleanSupplier stores) {
    // Asked first too, since a refusal under the lock makes every reader validate.
    if (needsLog(unlogged) || !VERSION.compareAndSet(snapshot, snapshot + 1)) {
      return false;
    }
    try {
      if (needsLog(unlogged)) {
        return false;
      }
      VarHandle.storeStoreFence(); // no data store may become visible before the odd version
      return stores.getAsBoolean();
    } finally {
      try {
        unlock(snapshot);
      } catch (StackOverflowError noRoomForACall) {
        abandoned = snapshot + 1;
      }
    }
  }

  /** Moves on to the next version, with the same contents, if memory is at {@code snapshot}. */
  static boolean trySkip(long snapshot) {
    return VERSION.compareAndSet(snapshot, snapshot + 2);
  }

  private static boolean needsLog(@Nullable Partition unlogged) {
    return unlogged != null && (Modes.any() || Partitions.hasAttachments(unlogged));
  }

  private static void unlock(long snapshot) {
    VERSION.setRelease(snapshot + 2);
  }

  private static long awaitEven() {
    int round = 0;
    while (true) {
      long version = VERSION.get();
      if ((version & 1) == 0) {
        return version;
      }
      if (version == abandoned) {
        VERSION.compareAndSet(version, version + 1);
      } else {
        round = Backoff.idle(round);
      }
    }
  }
}
