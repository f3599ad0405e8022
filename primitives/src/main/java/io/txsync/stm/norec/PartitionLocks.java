package io.txsync.stm.norec;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WordLog;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The partitions that one commit has locked. A locked partition's sequence holds its position in
 * this list, so its holder knows it at once: no other list has that partition in that position.
 */
final class PartitionLocks {
  /** A running committer is gone within these rounds of back-off; two could wait for each other. */
  private static final int LOCK_ROUNDS = 6;

  /** Enough for a few map operations. */
  private static final int INITIAL_CAPACITY = 8;

  /** As much as the logs keep from one transaction to the next. */
  private static final int MAX_KEPT_CAPACITY = 4096;

  private static final long NOT_COMMITTING = -1;

  /** Kept, so that shrinking needs no memory. */
  private final @Nullable Partition[] initialHeld = new Partition[INITIAL_CAPACITY];

  private final long[] initialVersions = new long[INITIAL_CAPACITY];
  private @Nullable Partition[] held = initialHeld;

  /** The version of each before it was locked. */
  private long[] versions = initialVersions;

  private int size;
  private boolean metAttachments;

  /** The clock as the commit read it, from when it starts to store. */
  long commitTime = NOT_COMMITTING;

  /** Locks the partition of each word, and returns null, or else the one that stayed locked. */
  @Nullable Partition tryLockAll(WordLog writes) {

    metAttachments = false;
    for (int i = 0; i < writes.size(); i++) {
      Partition partition = writes.partitionAt(i);
      if (!tryLock(partition)) {
        return partition;
      }
    }
    return null;
  }

  /** Whether any of the partitions had an attachment once it was locked. */
  boolean metAttachments() {
    return metAttachments;
  }

  /** Whether a partition whose sequence is {@code sequence} is one of these. */
  boolean holds(Partition partition, long sequence) {
    long position = sequence >>> 1;
    return Partitions.isLocked(sequence) && position < size && held[(int) position] == partition;
  }

  /** The version that one of these had before it was locked. */
  long versionUnder(long sequence) {
    return versions[(int) (sequence >>> 1)];
  }

  /** If a stack overflow cuts this short, another call finishes it. */
  @SuppressWarnings("NullAway") // the entries below the size are set
  void unlockAll() {
    while (size > 0) {
      int last = size - 1;
      long version = versions[last];
      Partitions.unlock(
          held[last],
          commitTime == NOT_COMMITTING ? version : VersionClock.versionAfter(version, commitTime));
      held[last] = null;
      size = last;
    }
    commitTime = NOT_COMMITTING;
    if (held.length > MAX_KEPT_CAPACITY) {
      held = initialHeld;
      versions = initialVersions;
    }
  }

  private boolean tryLock(Partition partition) {
    if (size == held.length) {
      grow(); // first, so that nothing can fail between taking a lock and recording it
    }
    for (int round = 0; ; round = Backoff.idle(round)) {
      long sequence = Partitions.sequenceOf(partition);
      if (!Partitions.isLocked(sequence)
          && Partitions.tryLock(partition, sequence, (long) size << 1 | 1)) {
        held[size] = partition;
        versions[size] = sequence;
        size++;
        metAttachments |= Partitions.hasAttachments(partition);
        return true;
      }
      if (holds(partition, sequence)) {
        return true;
      }
      // It only spins: a virtual thread that gave up its carrier here would keep its locks.
      if (round == LOCK_ROUNDS || !Backoff.keepsCore(round)) {
        return false;
      }
    }
  }

  private void grow() {
    @Nullable Partition[] grown = Arrays.copyOf(held, 2 * size);
    versions = Arrays.copyOf(versions, 2 * size);
    held = grown;
    Arrays.fill(initialHeld, null);
  }
}
