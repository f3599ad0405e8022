package io.txsync.stm.norec;

import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import java.lang.invoke.VarHandle;

/**
 * How a small attempt keeps its reads consistent: it remembers the version of each partition that
 * it has read, and checks them all after each load. It touches no word of the whole process.
 */
final class DirectValidation {
  /**
   * Checking this many after each of as many reads is 136 cached loads. That is about the cost of
   * raising the clock, which every writer in the process then has to fetch again.
   */
  private static final int MAX_PARTITIONS = 16;

  /** Apart from its reads, a validation costs a miss on a sequence lock: some 32 cached reads. */
  static final int VALIDATION_COST = 32;

  /** Linked, because the JIT's unrolling of a counted loop costs more than two or three rounds. */
  @SuppressWarnings("NullAway") // the null partition ends a loop, and is seen nowhere else
  private static final class Entry {
    /** Null in an unused entry. There is always one after the last in use. */
    Partition partition;

    /** A version at which the partition held all that the attempt has read from it. */
    long version;

    Entry next;

    boolean isUsed() {
      return partition != null;
    }
  }

  private final TransactionContext transaction;
  private final WordLog reads;
  private final Entry first = new Entry();

  DirectValidation(TransactionContext transaction) {
    this.transaction = transaction;
    this.reads = transaction.readLog();
  }

  /** Makes sure that {@code partition} is among those checked, unless there are too many. */
  boolean tryAdd(Partition partition) {
    Entry entry = first;
    int count = 0;
    for (; entry.isUsed(); entry = entry.next) {
      if (entry.partition == partition) {
        return true;
      }
      count++;
    }
    if (count == MAX_PARTITIONS) {
      return false;
    }
    if (entry.next == null) {
      entry.next = new Entry();
    }
    entry.version = Partitions.awaitVersion(partition);
    entry.partition = partition;
    return true;
  }

  /** Whether everything loaded so far, the latest word included, was in memory at one moment. */
  boolean isUnchanged() {
    VarHandle.acquireFence(); // the caller's loads may not move below the next ones
    for (Entry entry = first; entry.isUsed(); entry = entry.next) {
      if (Partitions.sequenceOf(entry.partition) != entry.version) {
        return false;
      }
    }
    return true;
  }

  /** Moves the versions to the present, or aborts if a value that was read has changed. */
  void revalidate() {
    while (!isUnchanged()) {
      for (Entry entry = first; entry.isUsed(); entry = entry.next) {
        long version = Partitions.awaitVersion(entry.partition);
        if (version != entry.version) {
          transaction.recordConflictAt(entry.partition);
          if (!reads.matchesMemoryIn(entry.partition)) {
            throw transaction.abort();
          }
          entry.version = version; // if it has moved again meanwhile, the loop will see that
        }
      }
      transaction.recordDelay(VALIDATION_COST + reads.size());
    }
  }

  /** Whether nothing that was read has changed. It never waits, since the caller holds locks. */
  boolean isCurrent(PartitionLocks locks) {
    for (Entry entry = first; entry.isUsed(); entry = entry.next) {
      long sequence = Partitions.sequenceOf(entry.partition);
      if (sequence == entry.version) {
        continue;
      }
      if (!locks.holds(entry.partition, sequence)
          || (locks.versionUnder(sequence) != entry.version
              && !reads.matchesMemoryIn(entry.partition))) {
        return false;
      }
    }
    return true;
  }

  long highestVersion() {
    long highest = 0;
    for (Entry entry = first; entry.isUsed(); entry = entry.next) {
      highest = Math.max(highest, entry.version);
    }
    return highest;
  }

  /** It makes no call, so a stack overflow cannot leave used entries after an unused one. */
  @SuppressWarnings("NullAway") // see Entry
  void clear() {
    for (Entry entry = first; entry.partition != null; entry = entry.next) {
      entry.partition = null;
    }
  }
}
