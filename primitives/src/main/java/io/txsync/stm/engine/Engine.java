package io.txsync.stm.engine;

import java.util.function.BooleanSupplier;

/**
 * A concurrency-control algorithm and its shared metadata. It must be opaque and serializable. One
 * engine serves the whole process.
 *
 * <p>An engine need not offer <em>unlogged</em> access, which spares a single call the cost of a
 * transaction. There are two kinds: an optimistic read, from {@link #stampOf} to {@link #validate},
 * and a small multi-word compare-and-set, which is such a read that ends in {@link #tryWrite}.
 */
public interface Engine {
  /** A stamp that is never valid. */
  long NO_STAMP = -1;

  /** Returns what one thread will use for one transaction after another. */
  Protocol newProtocol(TransactionContext transaction);

  /**
   * Whether the read at {@code position} is still true. It waits out, or answers false for, any
   * commit to that word which has passed its last atomic update.
   */
  boolean confirms(WordLog reads, int position);

  /**
   * Whether each {@link Partition} has its own lock. If so, priority is given by partition, and
   * writers save values for snapshots.
   */
  default boolean isPartitioned() {
    return false;
  }

  /** Whether a stamp covers the word's whole partition, and {@link #tryWrite} can succeed. */
  default boolean hasSequenceLocks() {
    return false;
  }

  /** Starts an optimistic read of a word. */
  default long stampOf(Location location, int index) {
    return NO_STAMP;
  }

  /** Whether the caller's racy loads, of what {@code stamp} covers, show one committed state. */
  default boolean validate(Location location, int index, long stamp) {
    return false;
  }

  /**
   * Runs {@code stores} as one atomic step, if the word's stamp is still valid. It may fail for any
   * reason, and must if any of the {@link Modes} is on or an {@link Attachment} of the partition
   * needs attention.
   *
   * @param stores writes words of that partition, or returns false and writes none. So that a stack
   *     overflow cannot leave half, it makes all its stores in one call, of {@link RawMemory}, or
   *     uses an {@link UndoLog}, or has checked for room
   */
  default boolean tryWrite(Location location, int index, long stamp, BooleanSupplier stores) {
    return false;
  }
}
