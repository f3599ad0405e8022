package io.txsync.stm.norec;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.VersionClock;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.WriteLog;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The whole state of an attempt that has so far only read a few loose cells, and written some of
 * those. Such a cell is its own partition, so one entry can be its read, its write and its lock,
 * where the logs and the {@link PartitionSet} would take three.
 *
 * <p>It follows {@link PartitionedProtocol} while nothing is in the way, and knows no waiting and
 * no abort. At anything else the transaction {@linkplain #moveTo moves} it to the logs, and goes on
 * there.
 */
public final class LooseCells {
  /** Few enough that moving them never has to grow a log. */
  static final int CAPACITY = 6;

  /** The sequence of a cell that is locked here. No {@link PartitionSet} has such a position. */
  private static final long LOCKED = -1;

  private static final long NOT_COMMITTING = -1;

  /** One cell. There is always an unused entry after the last in use. */
  @SuppressWarnings("NullAway") // the cell is null only in an unused entry
  public static final class Entry {
    /** The numeric half of the value that the attempt sees. */
    public long bits;

    /** The reference half. */
    public @Nullable Object ref;

    private final int position;
    private Partition cell;
    private long version;
    private boolean written;
    private boolean locked;
    private Entry next;

    // What was read, once the cell has been written.
    private long readBits;
    private @Nullable Object readRef;

    private Entry(int position) {
      this.position = position;
    }
  }

  private final PartitionSet partitions;
  private final Entry first = new Entry(0);

  /**
   * The number of entries in use. The others may still refer to cells and values, which is no leak:
   * the collector takes the whole descriptor from a thread that is in no transaction.
   */
  private int size;

  private int writeCount;

  /** The clock as the commit read it, until its last value is stored. */
  private long commitTime = NOT_COMMITTING;

  /** Set while the logs may hold part of the entries, which only a commit from them would clear. */
  private boolean moving;

  LooseCells(PartitionSet partitions) {
    this.partitions = partitions;
    Entry last = first;
    for (int position = 1; position <= CAPACITY; position++) {
      last.next = new Entry(position);
      last = last.next;
    }
  }

  /** Returns the entry of a numeric cell, or null if this cannot vouch for it. */
  public @Nullable Entry tryReadBits(Location.OfBits cell) {
    long version = Partitions.sequenceOf(cell);
    return tryAdd(cell, version, RawMemory.loadBits(cell, 0), null);
  }

  /** As {@link #tryReadBits}, for a reference. */
  public @Nullable Entry tryReadRef(Location.OfRef cell) {
    long version = Partitions.sequenceOf(cell);
    return tryAdd(cell, version, 0, RawMemory.loadRef(cell, 0));
  }

  /** Buffers a write, if the cell has been read. */
  public boolean tryWrite(Location cell, long bits, @Nullable Object ref) {
    Entry entry = first;
    while (entry.cell != cell && entry.position < size) {
      entry = entry.next;
    }
    if (entry.position == size) {
      return false;
    }
    if (!entry.written) {
      entry.readBits = entry.bits;
      if (entry.readRef != entry.ref) { // a load costs less than the collector's barriers
        entry.readRef = entry.ref;
      }
      entry.written = true;
      writeCount++;
    }
    entry.bits = bits;
    if (entry.ref != ref) {
      entry.ref = ref;
    }
    return true;
  }

  /** Commits, unless anything at all is in the way. If it throws, {@link #clear} unlocks. */
  public boolean tryCommit() {
    if (moving) {
      return false;
    }
    if (writeCount == 0) {
      size = 0;
      return true;
    }
    boolean locked = tryLockWritten();
    long time = VersionClock.read();
    if (!locked || Modes.any() || (writeCount != size && !areUnwrittenCurrent())) {
      unlockAll();
      return false;
    }
    VarHandle.storeStoreFence(); // no data store may become visible before the locks
    commitTime = time;
    try {
      clear();
    } catch (StackOverflowError noRoom) {
      // The commit stands, and the end of the attempt will finish this.
    }
    return true;
  }

  /** Whether there is nothing to {@link #clear}. */
  public boolean isEmpty() {
    return size == 0;
  }

  /**
   * Hands everything over to the protocol and the logs. If that is cut short, it may be repeated.
   */
  @SuppressWarnings("NullAway") // see Entry
  void moveTo(WordLog reads, WriteLog writes) {
    moving = true;
    for (Entry entry = first; entry.position < size; entry = entry.next) {
      partitions.addRead(entry.cell, entry.version);
      if (entry.written) {
        reads.append(entry.cell, 0, entry.readBits, entry.readRef);
        writes.put(entry.cell, 0, entry.bits, entry.ref);
      } else {
        reads.append(entry.cell, 0, entry.bits, entry.ref);
      }
    }
    // An attempt in the logs may last, or sleep. No call may come from here on.
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      entry.cell = null;
      entry.ref = null;
      entry.readRef = null;
    }
    size = 0;
    writeCount = 0;
    moving = false;
  }

  /**
   * Stores what has been committed, and lets go of everything. If a stack overflow cuts this short,
   * another call finishes it.
   */
  void clear() {
    if (writeCount != 0) {
      unlockAll();
      commitTime = NOT_COMMITTING;
      writeCount = 0;
    }
    size = 0;
    moving = false;
  }

  /** Returns the cell's entry, new or not, if all loads so far belong to one moment. */
  private @Nullable Entry tryAdd(Partition cell, long version, long bits, @Nullable Object ref) {
    if (!Partitions.validate(cell, version) || Partitions.isLocked(version)) {
      return null;
    }
    int count = size;
    Entry own = null;
    Entry entry = first;
    for (; entry.position < count; entry = entry.next) {
      Partition earlier = entry.cell;
      if (Partitions.sequenceOf(earlier) != entry.version) {
        return null;
      }
      if (earlier == cell) {
        own = entry;
      }
    }
    if (own != null || count == CAPACITY) {
      return own;
    }
    entry.version = version;
    entry.written = false;
    entry.bits = bits;
    if (entry.ref != ref) {
      entry.ref = ref;
    }
    entry.cell = cell;
    size = count + 1;
    return entry;
  }

  private boolean tryLockWritten() {
    int count = size;
    for (Entry entry = first; entry.position < count; entry = entry.next) {
      if (entry.written) {
        Partition cell = entry.cell;
        if (!Partitions.tryLock(cell, entry.version, LOCKED)) {
          return false;
        }
        entry.locked = true;
        if (Partitions.hasAttachments(cell)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean areUnwrittenCurrent() {
    for (Entry entry = first; entry.position < size; entry = entry.next) {
      if (!entry.written && Partitions.sequenceOf(entry.cell) != entry.version) {
        return false;
      }
    }
    return true;
  }

  /** In a commit, it stores each value first. All cells are locked before any is unlocked. */
  private void unlockAll() {
    long time = commitTime;
    int count = size;
    for (Entry entry = first; entry.position < count; entry = entry.next) {
      if (entry.locked) {
        Partition cell = entry.cell;
        long version = entry.version;
        if (time != NOT_COMMITTING) {
          RawMemory.store(cell, 0, entry.bits, entry.ref);
          version = VersionClock.versionAfter(version, time);
        }
        Partitions.unlock(cell, version);
        entry.locked = false;
      }
    }
  }
}
