package io.txsync.stm.norec;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WordLog;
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
 * all the partitions that it has read, in its {@link PartitionSet}, and touches no word of the
 * whole process. That would make a large one quadratic, so it turns to {@link ClockValidation}.
 *
 * <p>A writer takes effect as it reads the clock. It holds its locks then, and the check that
 * follows shows that nothing it read has been changed from before that moment until after it.
 */
public final class PartitionedProtocol extends Protocol {
  /** Apart from its reads, a validation costs a miss on a sequence lock: some 32 cached reads. */
  static final int VALIDATION_COST = 32;

  /**
   * A body that only reads may itself cause, and wait for, a change to what it has read. Then only
   * direct checks, which end with its last read, let it finish. Priority has had its chance by now.
   */
  private static final int TOLERATED_LOSSES_AT_END = 4;

  /** Searching more of the read log for a root would cost more than logging it again. */
  private static final int EARLY_READS = 8;

  private final WordLog reads;
  private final WriteLog writes;
  private final PartitionSet partitions = new PartitionSet();
  private final LooseCells cells = new LooseCells(partitions);

  /** Null while the attempt is small. */
  private @Nullable ClockValidation byClock;

  /** How many attempts of this transaction have failed the check after their last read. */
  private int lossesAtEnd;

  PartitionedProtocol(TransactionContext transaction) {
    super(transaction);
    this.reads = transaction.readLog();
    this.writes = transaction.writeLog();
  }

  /** Where an attempt may start, in place of the logs. */
  public LooseCells cells() {
    return cells;
  }

  /** Moves an attempt from its {@link #cells} to the logs. */
  public void leaveCells() {
    cells.moveTo(reads, writes);
  }

  @Override
  public void begin(Class<?> site) {}

  @Override
  public long loadBits(Location location, int index) {
    Partition partition = Partitions.of(location, index);
    long sequence = Partitions.sequenceOf(partition);
    long bits = RawMemory.loadBits(location, index);
    while (!accepts(partition, sequence)) {
      sequence = revalidateFor(partition);
      bits = RawMemory.loadBits(location, index);
    }
    return bits;
  }

  @Override
  public @Nullable Object loadRef(Location location, int index) {
    Partition partition = Partitions.of(location, index);
    long sequence = Partitions.sequenceOf(partition);
    Object ref = RawMemory.loadRef(location, index);
    while (!accepts(partition, sequence)) {
      sequence = revalidateFor(partition);
      ref = RawMemory.loadRef(location, index);
    }
    return ref;
  }

  /**
   * Loads and logs a word of {@code array}, and logs that {@code root} holds that array, unless it
   * is seen to have already. Returns the array if the root holds another, or if either load is not
   * accepted at once.
   */
  public @Nullable Object tryReadVia(Location.OfRef root, Location.OfRefs array, int index) {
    if (byClock != null || !(isLoggedEarly(root) || tryLogRoot(root, array))) {
      return array;
    }
    Partition stripe = Partitions.stripeOf(array, index);
    long sequence = Partitions.sequenceOf(stripe);
    Object ref = RawMemory.loadRef(array, index);
    // The check covers the root's sequence too, so this load shows the value that is in the log.
    if (RawMemory.loadRef(root, 0) != array || !partitions.tryAddRead(stripe, sequence)) {
      return array;
    }
    reads.append(array, index, 0, ref);
    return ref;
  }

  @Override
  public void commit() {
    if (writes.size() == 0) {
      beforeThrow(); // it takes effect at its last read, but its result is about to leave the body
    } else if (!tryCommit(false)) {
      commitSlowly();
    }
  }

  /** A writer that has not seen the mode holds its locks already, so every check waits for it. */
  @Override
  public void excludeWriters() {
    validate();
  }

  @Override
  public void validate() {
    if (byClock != null) {
      byClock.extend(0);
    } else {
      partitions.revalidate(transaction);
    }
  }

  @Override
  public void beforeThrow() {
    if (byClock != null) {
      lossesAtEnd++;
      byClock.checkValues();
      lossesAtEnd--;
    }
  }

  @Override
  public void end(@Nullable Event abortCause) {
    cells.clear();
    partitions.clear();
    if (byClock != null) {
      byClock = null;
    }
    if (lossesAtEnd != 0) {
      lossesAtEnd = abortCause == Event.CONFLICT ? lossesAtEnd : 0;
      partitions.checkManyDirectly(lossesAtEnd >= TOLERATED_LOSSES_AT_END);
    }
  }

  private boolean isLoggedEarly(Location root) {
    LogEntry read = reads.first();
    for (int left = EARLY_READS; left > 0 && read.isUsed(); left--) {
      if (read.location == root) {
        return true;
      }
      read = read.next;
    }
    return false;
  }

  private boolean tryLogRoot(Location.OfRef root, Location.OfRefs array) {
    long sequence = Partitions.sequenceOf(root);
    if (RawMemory.loadRef(root, 0) != array || !partitions.tryAddRead(root, sequence)) {
      return false;
    }
    reads.append(root, 0, 0, array);
    return true;
  }

  /** Whether the word loaded since {@code sequence} is consistent with all the earlier ones. */
  private boolean accepts(Partition partition, long sequence) {
    return byClock == null
        ? partitions.tryAddRead(partition, sequence)
        : byClock.accepts(partition, sequence);
  }

  /**
   * Makes a load from {@code partition} likely to be accepted, and returns its sequence for that.
   */
  private long revalidateFor(Partition partition) {
    if (byClock == null && !partitions.makeRoomToRead(partition)) {
      byClock = new ClockValidation(transaction, partitions);
      partitions.clear();
    }
    if (byClock != null) {
      return byClock.admit(partition);
    }
    transaction.recordDelay(1); // so that even a first read cannot be outrun for ever
    if (!partitions.revalidate(transaction)) {
      transaction.recordConflictAt(partition);
    }
    return Partitions.awaitVersion(partition);
  }

  private void commitSlowly() {
    boolean attended = false;
    int failures = 0;
    do {
      if (partitions.needsPreparation() && !attended) {
        attended = true;
        transaction.attendToAttachments();
      } else if (failures++ > 0 || transaction.areKeysFree()) {
        awaitRival(failures);
      }
      transaction.awaitKeys();
      validate();
    } while (!tryCommit(attended));
  }

  /** Waits, with no lock held, for the commit that was in the way. */
  private void awaitRival(int failures) {
    boolean lostToFunction = !transaction.areKeysFree();
    for (LogEntry write = writes.first(); write.isUsed(); write = write.next) {
      if (lostToFunction || Partitions.isLocked(Partitions.sequenceOf(write.partition()))) {
        transaction.recordConflictAt(write.partition());
        Partitions.awaitVersion(write.partition());
      }
    }
    transaction.recordDelay(VALIDATION_COST + 2 * writes.size()); // a lock and an unlock for each
    Backoff.randomPause(failures); // or two that lock in opposite orders could do so for ever
  }

  /**
   * Returns false, with no lock held, if something got in the way. If it throws, {@link #end}
   * unlocks.
   *
   * @param attended whether the transaction has seen to the attachments of its partitions
   */
  private boolean tryCommit(boolean attended) {
    if (partitions.tryLockAll(writes)
        && (attended || !partitions.needsPreparation())
        && transaction.areKeysFree()) {
      long time = VersionClock.read();
      if (partitions.metAttachments() || Modes.any()) {
        transaction.abortIfShutOut();
        time = transaction.saveForSnapshots();
      }
      if (byClock == null ? partitions.areReadsCurrent(reads) : byClock.isCurrent(partitions)) {
        writeBack(time);
        return true;
      }
    }
    partitions.unlockAll();
    return false;
  }

  private void writeBack(long time) {
    VarHandle.storeStoreFence(); // no data store may become visible before the locks, or a save
    partitions.commitTime = time;
    writes.copyToMemory();
    try {
      partitions.clear();
    } catch (StackOverflowError noRoom) {
      // The commit stands, and end() will finish this.
    }
  }
}
