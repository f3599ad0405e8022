package io.txsync.stm.norec;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WriteLog;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * NOrec with a sequence lock for each partition.
 *
 * <pre>
 * read    load the word; while a sequence has moved, compare values and load it again
 * commit  lock what is written; read the clock; check what was read; store; unlock
 * </pre>
 *
 * <p>Which sequences a read checks depends on the size of the attempt. A small one checks those of
 * all the partitions that it has read, by {@link DirectValidation}. That would make a large one
 * quadratic, so it turns to {@link ClockValidation}.
 *
 * <p>A writer takes effect as it reads the clock. It holds its locks then, and the check that
 * follows shows that nothing it read has been changed from before that moment until after it.
 */
final class PartitionedProtocol extends Protocol {
  private final WriteLog writes;
  private final PartitionLocks locks = new PartitionLocks();
  private final DirectValidation direct;
  private final ClockValidation byClock;

  PartitionedProtocol(TransactionContext transaction) {
    super(transaction);
    this.writes = transaction.writeLog();
    this.direct = new DirectValidation(transaction);
    this.byClock = new ClockValidation(transaction);
  }

  @Override
  public void begin(Class<?> site) {}

  @Override
  public long loadBits(Location location, int index) {
    Partition partition = Partitions.of(location, index);
    while (true) {
      long version = open(partition);
      long bits = RawMemory.loadBits(location, index);
      if (accepts(partition, version)) {
        return bits;
      }
    }
  }

  @Override
  public @Nullable Object loadRef(Location location, int index) {
    Partition partition = Partitions.of(location, index);
    while (true) {
      long version = open(partition);
      Object ref = RawMemory.loadRef(location, index);
      if (accepts(partition, version)) {
        return ref;
      }
    }
  }

  @Override
  public void commit() {
    if (writes.size() == 0) {
      byClock.checkValues(); // it takes effect at its last read
      return;
    }
    for (int failures = 1; !tryCommit(); failures++) {
      transaction.recordDelay(2 * writes.size()); // a lock and an unlock for each
      Backoff.randomPause(failures); // or two that lock in opposite orders could do so for ever
      validate();
    }
  }

  /** A writer that has not seen the mode holds its locks already, so every check waits for it. */
  @Override
  public void excludeWriters() {
    validate();
  }

  @Override
  public void validate() {
    if (byClock.isInUse()) {
      byClock.extend(0);
    } else {
      direct.revalidate();
    }
  }

  @Override
  public void beforeThrow() {
    byClock.checkValues();
  }

  @Override
  public void end(@Nullable Event abortCause) {
    locks.unlockAll();
    direct.clear();
    byClock.clear();
  }

  /** Prepares for a load from {@code partition}, and returns what {@link #accepts} needs. */
  private long open(Partition partition) {
    if (!byClock.isInUse()) {
      if (direct.tryAdd(partition)) {
        return 0;
      }
      byClock.takeOverFrom(direct);
    }
    return byClock.open(partition);
  }

  /** Whether the value just loaded is consistent with the earlier ones; if not, load it again. */
  private boolean accepts(Partition partition, long version) {
    if (byClock.isInUse()) {
      return Partitions.validate(partition, version);
    }
    if (direct.isUnchanged()) {
      return true;
    }
    direct.revalidate();
    return false;
  }

  /**
   * Returns false, with no lock held, if another commit got in the way. If it throws, end()
   * unlocks.
   */
  private boolean tryCommit() {
    Partition busy = locks.tryLockAll(writes);
    if (busy == null && tryWriteBack()) {
      try {
        locks.unlockAll();
      } catch (StackOverflowError noRoom) {
        // The commit stands, and end() will finish this.
      }
      return true;
    }
    locks.unlockAll();
    if (busy != null) {
      transaction.recordConflictAt(busy);
      Partitions.awaitVersion(busy);
    }
    return false;
  }

  private boolean tryWriteBack() {
    long time = VersionClock.read();
    if (Modes.any() || locks.metAttachments()) {
      transaction.abortIfShutOut();
      transaction.saveForSnapshots();
    }
    if (!(byClock.isInUse() ? byClock.isCurrent(locks) : direct.isCurrent(locks))) {
      return false;
    }
    VarHandle.storeStoreFence(); // no data store may become visible before the locks, or a save
    locks.commitTime = time;
    writes.copyToMemory();

    return true;
  }
}
