package io.txsync.stm.norec;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WordLog;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The partitions that one attempt has read, while they are few, and those that its commit locks.
 *
 * <p>A locked partition's sequence holds its position here, so its holder knows it at once: no
 * other set has that partition locked in that position.
 */
final class PartitionSet {
  /**
   * Checking this many after each of as many reads is 136 cached loads. That is about the cost of
   * raising the clock, which every writer in the process then has to fetch again.
   */
  private static final int MAX_READ = 16;

  /** The stripes of several maps. Each read then takes about a microsecond. */
  private static final int MAX_READ_IF_NEED_BE = 1024;

  /** A running committer is gone within these rounds of back-off; two could wait for each other. */
  private static final int LOCK_ROUNDS = 6;

  /** Enough for a few map operations, or all {@link LooseCells}. */
  private static final int INITIAL_CAPACITY = LooseCells.CAPACITY + 2;

  /** As much as the logs keep from one transaction to the next. */
  private static final int MAX_KEPT_CAPACITY = 4096;

  private static final long NOT_COMMITTING = -1;

  /** Linked, because the JIT's unrolling of a counted loop costs more than two or three rounds. */
  @SuppressWarnings("NullAway") // the null partition ends a loop, and is seen nowhere else
  private static final class Entry {
    final int position;

    /** Null in an unused entry. There is always one after the last in use. */
    Partition partition;

    /** If read, one at which it held all that was read from it. If locked, the one before that. */
    long version;

    boolean locked;
    Entry next;

    Entry(int position) {
      this.position = position;
    }
  }

  /** Kept, so that shrinking needs no memory. */
  private final Entry[] initialEntries = withCapacity(new Entry[0], INITIAL_CAPACITY);

  private final Entry first = initialEntries[0];
  private Entry[] entries = initialEntries;

  /** The entries from here on are for partitions that were locked and not read. */
  private int readCount;

  private int size;
  private int readLimit = MAX_READ;
  private boolean metAttachments;
  private boolean needsPreparation;

  /** The clock as the commit read it, from when it starts to store. */
  long commitTime = NOT_COMMITTING;

  /**
   * Whether all that has been loaded, up to a word of {@code partition} just after it showed {@code
   * sequence}, was in memory at one moment. It also fails if there is no room.
   */
  boolean tryAddRead(Partition partition, long sequence) {
    if (!Partitions.validate(partition, sequence) || Partitions.isLocked(sequence)) {
      return false;
    }
    boolean known = false;
    Entry entry = first;
    for (; entry.partition != null; entry = entry.next) {
      if (Partitions.sequenceOf(entry.partition) != entry.version) {
        return false;
      }
      known |= entry.partition == partition;
    }
    if (known) {
      return true;
    }
    if (entry.next == null || entry.position == readLimit) {
      return false;
    }
    entry.version = sequence;
    entry.partition = partition;
    readCount = entry.position + 1;
    size = entry.position + 1;
    return true;
  }

  /** Notes a read that has been validated elsewhere, and for which there is room. */
  void addRead(Partition partition, long version) {
    if (findRead(partition) == null) {
      Entry entry = entries[readCount];
      entry.version = version;
      entry.partition = partition;
      readCount++;
      size++;
    }
  }

  /** Called between attempts. */
  void checkManyDirectly(boolean on) {
    readLimit = on ? MAX_READ_IF_NEED_BE : MAX_READ;
  }

  /** Returns false if {@code partition} would be one too many. */
  boolean makeRoomToRead(Partition partition) {
    if (readCount == readLimit) {
      return findRead(partition) != null;
    }
    makeRoom();
    return true;
  }

  /**
   * Moves the versions to the present, or aborts if a value that was read has changed. Tells
   * whether any had to move.
   */
  boolean revalidate(TransactionContext transaction) {
    WordLog reads = transaction.readLog();
    boolean moved = false;
    while (!isUnchanged()) {
      moved = true;
      for (Entry entry = first; entry.partition != null; entry = entry.next) {
        long version = Partitions.awaitVersion(entry.partition);
        if (version != entry.version) {
          transaction.recordConflictAt(entry.partition);
          if (!reads.matchesMemoryIn(entry.partition)) {
            throw transaction.abort();
          }
          entry.version = version; // if it has moved again meanwhile, the loop will see that
        }
      }
      transaction.recordDelay(PartitionedProtocol.VALIDATION_COST + reads.size());
    }
    return moved;
  }

  private boolean isUnchanged() {
    VarHandle.acquireFence(); // the caller's loads may not move below the next ones
    for (Entry entry = first; entry.partition != null; entry = entry.next) {
      if (Partitions.sequenceOf(entry.partition) != entry.version) {
        return false;
      }
    }
    return true;
  }

  long highestVersion() {
    long highest = 0;
    for (Entry entry = first; entry.partition != null; entry = entry.next) {
      highest = Math.max(highest, entry.version);
    }
    return highest;
  }

  /**
   * Locks the partition of each word, unless another commit keeps one. It may leave some locked.
   */
  boolean tryLockAll(WordLog writes) {
    Partition previous = null;
    needsPreparation = false;
    for (LogEntry write = writes.first(); write.isUsed(); write = write.next) {
      Partition partition = write.partition();
      if (partition == previous) {
        continue;
      }
      previous = partition;
      Entry read = findRead(partition);
      if (!(read != null && (read.locked || tryLock(read, partition, read.version)))
          && !tryLockAnyVersion(partition)) {
        return false;
      }
    }
    lookForAttachments();
    return true;
  }

  /**
   * Only once all locks are held. Until then another writer can still come before this one, and
   * save its old values for a snapshot that this one would have missed.
   */
  private void lookForAttachments() {
    metAttachments = false;
    for (Entry entry = first; entry.partition != null; entry = entry.next) {
      if (entry.locked && Partitions.hasAttachments(entry.partition)) {
        metAttachments = true;
        needsPreparation |= Partitions.needsPreparation(entry.partition);
      }
    }
  }

  /**
   * Whether the last {@link #tryLockAll} got all its locks, and found an {@link
   * Attachment#needsPreparation}.
   */
  boolean needsPreparation() {
    return needsPreparation;
  }

  /** Whether that call, if it succeeded, found any attachment. */
  boolean metAttachments() {
    return metAttachments;
  }

  /** Whether nothing that was read has changed. It never waits, since the caller holds locks. */
  boolean areReadsCurrent(WordLog reads) {
    for (Entry entry = first; entry.position < readCount; entry = entry.next) {
      if (!entry.locked) {
        long sequence = Partitions.sequenceOf(entry.partition);
        if (sequence != entry.version
            && !(holds(entry.partition, sequence) && reads.matchesMemoryIn(entry.partition))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether this set has locked a partition whose sequence is {@code sequence}. */
  boolean holds(Partition partition, long sequence) {
    long position = sequence >>> 1;
    if (!Partitions.isLocked(sequence) || position >= size) {
      return false;
    }
    Entry entry = entries[(int) position];
    return entry.locked && entry.partition == partition;
  }

  /** The version that a partition had before this set locked it. */
  long versionUnder(long sequence) {
    return entries[(int) (sequence >>> 1)].version;
  }

  /** Lets go of the locks, and keeps what was read. */
  void unlockAll() {
    unlockAndKeep(readCount);
  }

  /** Lets go of everything. If a stack overflow cuts this short, another call finishes it. */
  @SuppressWarnings("NullAway") // the last entry has no successor
  void clear() {
    if (size == 0) {
      return;
    }
    unlockAndKeep(0);
    commitTime = NOT_COMMITTING;
    if (entries.length > MAX_KEPT_CAPACITY) {
      Entry[] dropped = entries;
      entries = initialEntries;
      entries[INITIAL_CAPACITY - 1].next = null;
      // G1 puts a large array among the old objects, where it would keep every entry alive.
      Arrays.fill(dropped, null);
    }
  }

  @SuppressWarnings("NullAway") // see Entry
  private void unlockAndKeep(int count) {
    int end = size;
    for (Entry entry = first; entry.position < end; entry = entry.next) {
      if (entry.locked) {
        Partitions.unlock(
            entry.partition,
            commitTime == NOT_COMMITTING
                ? entry.version
                : VersionClock.versionAfter(entry.version, commitTime));
        entry.locked = false;
      }
      if (entry.position >= count) {
        entry.partition = null;
      }
    }
    readCount = count;
    size = count;
  }

  private @Nullable Entry findRead(Partition partition) {
    for (Entry entry = first; entry.position < readCount; entry = entry.next) {
      if (entry.partition == partition) {
        return entry;
      }
    }
    return null;
  }

  /** Takes the lock in an entry of its own. It only spins, as it may hold others. */
  private boolean tryLockAnyVersion(Partition partition) {
    makeRoom(); // first, so that nothing can fail between taking a lock and recording it
    for (int round = 0; ; round = Backoff.idle(round)) {
      long sequence = Partitions.sequenceOf(partition);
      Entry entry = entries[size];
      if (!Partitions.isLocked(sequence) && tryLock(entry, partition, sequence)) {
        entry.partition = partition;
        entry.version = sequence;
        size++;
        return true;
      }
      if (holds(partition, sequence)) {
        return true;
      }
      if (round == LOCK_ROUNDS || !Backoff.keepsCore(round)) {
        return false;
      }
    }
  }

  private static boolean tryLock(Entry entry, Partition partition, long version) {
    entry.locked = Partitions.tryLock(partition, version, (long) entry.position << 1 | 1);
    return entry.locked;
  }

  private void makeRoom() {
    if (size + 1 == entries.length) {
      entries = withCapacity(entries, 2 * entries.length);
    }
  }

  /** Links the old entries to the new ones last, so that a failure changes nothing. */
  private static Entry[] withCapacity(Entry[] entries, int capacity) {
    Entry[] grown = Arrays.copyOf(entries, capacity);
    for (int i = entries.length; i < capacity; i++) {
      grown[i] = new Entry(i);
    }
    for (int i = Math.max(entries.length, 1); i < capacity; i++) {
      grown[i - 1].next = grown[i];
    }
    return grown;
  }
}
