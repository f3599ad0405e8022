package io.txsync.stm.norec;

import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WordLog;
import java.lang.invoke.VarHandle;

/**
 * How a large attempt keeps its reads consistent: it takes a time from the {@link VersionClock},
 * and reads only partitions that are no newer. On meeting a newer one, it raises the clock and
 * compares values.
 *
 * <p>Such an attempt does not notice at once that a word it has read is out of date. What it reads
 * of cells stays consistent, but another thread may have privatized an object that it has reached,
 * and be changing the ordinary fields. So it {@linkplain #checkValues checks} before anything
 * leaves the body, and now and then on the way.
 */
final class ClockValidation {

  /** A loop on a privatized object is stopped by the time that it has made four times the reads. */
  private static final int CHECK_GROWTH = 4;

  private final TransactionContext transaction;
  private final WordLog reads;

  /** When the attempt saw the clock at this time, memory held everything in the read log. */
  private long readTime;

  /** The size of the read log at which to check the values next. */
  private long nextCheck;

  /** Finds a time at which the reads of a small attempt were current. */
  ClockValidation(TransactionContext transaction, PartitionSet read) {
    this.transaction = transaction;
    this.reads = transaction.readLog();
    this.readTime = VersionClock.advanceTo(read.highestVersion(), 0);
    while (read.revalidate(transaction)) {
      readTime = VersionClock.advanceTo(read.highestVersion(), 0);
    }
    this.nextCheck = (long) CHECK_GROWTH * reads.size();
  }

  /** Whether a word loaded since its partition showed {@code sequence} is that of the read time. */
  boolean accepts(Partition partition, long sequence) {
    return Partitions.validate(partition, sequence)
        && !Partitions.isLocked(sequence)
        && sequence <= readTime
        && reads.size() < nextCheck;
  }

  /** Returns a version of {@code partition} that may be read. */
  long admit(Partition partition) {
    if (reads.size() >= nextCheck) {
      checkValues();
      nextCheck = (long) CHECK_GROWTH * reads.size();
    }
    for (int extensions = 0; ; extensions++) {
      long version = Partitions.awaitVersion(partition);
      if (version <= readTime) {
        return version;
      }
      // The first extension may only be due to the clock's laziness.
      transaction.recordConflictAt(partition);
      transaction.recordDelay(
          PartitionedProtocol.VALIDATION_COST + (extensions == 0 ? 0 : reads.size()));
      extend(version);
    }
  }

  /** Moves the read time to the present, and to {@code version} at least, or aborts. */
  void extend(long version) {
    long newest = version;
    while (true) {
      // The lead keeps a scan linear if each partition in turn is a little newer than the last.
      long time = VersionClock.advanceTo(newest, reads.size());
      newest = compareValues();
      if (newest <= time) {
        readTime = time;
        return;
      }
      // Values that matched at different moments may never have been in memory together.
      transaction.recordDelay(PartitionedProtocol.VALIDATION_COST + reads.size());
    }
  }

  /** Aborts if a word that was read holds something else now. */
  void checkValues() {
    VarHandle.acquireFence(); // the body's loads of ordinary fields may not move below the check
    compareValues();
  }

  /** Whether nothing that was read has changed. It never waits, since the caller holds locks. */
  boolean isCurrent(PartitionSet locks) {
    for (LogEntry read = reads.first(); read.isUsed(); read = read.next) {
      Partition partition = read.partition();
      long sequence = Partitions.sequenceOf(partition);
      boolean current =
          Partitions.isLocked(sequence)
              ? locks.holds(partition, sequence)
                  && (locks.versionUnder(sequence) <= readTime || read.matchesMemory())
              : sequence <= readTime;
      if (!current) {
        transaction.recordConflictAt(partition);
        transaction.recordDelay(reads.size());
        return false;
      }
    }
    return true;
  }

  /**
   * Aborts unless each word in a partition newer than the read time has its logged value. Returns
   * the highest version at which one was compared, or 0.
   */
  private long compareValues() {
    long newest = 0;
    for (LogEntry read = reads.first(); read.isUsed(); read = read.next) {
      Partition partition = read.partition();
      long version = Partitions.awaitVersion(partition);
      if (version > readTime) {
        transaction.recordConflictAt(partition);
        if (!read.matchesMemory()) {
          throw transaction.abort();
        }
        // The value is that of some version from the one above to the one below.
        VarHandle.acquireFence();
        newest = Math.max(newest, Partitions.awaitVersion(partition));
      }
    }
    return newest;
  }
}
