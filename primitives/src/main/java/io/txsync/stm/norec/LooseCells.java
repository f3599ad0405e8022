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

  /** One cell. There is always an unused entry, with a null cell, after the last in use. */
  @SuppressWarnings("NullAway") // the nulls end loops, and are seen nowhere else
  public static final class Entry {
    /** The numeric half of the value that the attempt sees. */
    public long bits;

    /** The reference half. */
    public @Nullable Object ref;

    private Partition cell;
    private long version;
    private boolean written;
    private boolean locked;
    private Entry next;

    // What was read, once the cell has been written.
    private long readBits;
    private @Nullable Object readRef;

    private Entry() {}
  }

  private final PartitionSet partitions;
  private final Entry first = new Entry();
  private boolean hasWrites;

  /** Set from the moment of commit until the last value is stored. All the locks are held. */
  private boolean mustStore;

  LooseCells(PartitionSet partitions) {
    this.partitions = partitions;
    Entry last = first;
    for (int i = 0; i < CAPACITY; i++) {
      last.next = new Entry();
      last = last.next;
    }
  }

  /** Returns the entry of a numeric cell, or null if this cannot vouch for it. */
  public @Nullable Entry tryReadBits(Location.OfBits cell) {
    long version = Partitions.sequenceOf(cell);
    long bits = RawMemory.loadBits(cell, 0);
    Entry entry = validate(cell, version);
    if (entry != null && entry.cell == null) {
      entry.bits = bits;
      entry.version = version;
      entry.cell = cell;
    }
    return entry;
  }

  /** As {@link #tryReadBits}, for a reference. */
  public @Nullable Entry tryReadRef(Location.OfRef cell) {
    long version = Partitions.sequenceOf(cell);
    Object ref = RawMemory.loadRef(cell, 0);
    Entry entry = validate(cell, version);
    if (entry != null && entry.cell == null) {
      entry.bits = 0;
      entry.ref = ref;
      entry.version = version;
      entry.cell = cell;
    }
    return entry;
  }

  /** Buffers a write, if the cell has been read. */
  public boolean tryWrite(Location cell, long bits, @Nullable Object ref) {
    Entry entry = first;
    while (entry.cell != cell) {
      if (entry.cell == null) {
        return false;
      }
      entry = entry.next;
    }
    if (!entry.written) {
      entry.readBits = entry.bits;
      if (entry.ref != null) {
        entry.readRef = entry.ref;
      }
      entry.written = true;
      hasWrites = true;
    }
    entry.bits = bits;
    if (entry.ref != ref) {
      entry.ref = ref;
    }
    return true;
  }

  /** Commits, unless anything at all is in the way. If it throws, {@link #clear} unlocks. */
  public boolean tryCommit() {
    if (!hasWrites) {
      return true;
    }
    boolean free = true;
    for (Entry entry = first; free && entry.cell != null; entry = entry.next) {
      if (entry.written) {
        entry.locked = Partitions.tryLock(entry.cell, entry.version, LOCKED);
        free = entry.locked && !Partitions.hasAttachments(entry.cell);
      }
    }
    long time = VersionClock.read();
    if (!free || Modes.any() || !areUnwrittenCurrent()) {
      unlockAll();
      return false;
    }
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      entry.version = VersionClock.versionAfter(entry.version, time);
    }
    VarHandle.storeStoreFence(); // no data store may become visible before the locks
    mustStore = true;
    try {
      clear();
    } catch (StackOverflowError noRoom) {
      // The commit stands, and the end of the attempt will finish this.
    }
    return true;
  }

  /**
   * Hands everything over to the protocol and the logs. If that is cut short, it may be repeated.
   */
  public void moveTo(WordLog reads, WriteLog writes) {
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      partitions.addRead(entry.cell, entry.version);
      if (entry.written) {
        reads.append(entry.cell, 0, entry.readBits, entry.readRef);
        writes.put(entry.cell, 0, entry.bits, entry.ref);
      } else {
        reads.append(entry.cell, 0, entry.bits, entry.ref);
      }
    }
  }

  /**
   * Stores what has been committed, and lets go of everything. If a stack overflow cuts this short,
   * another call finishes it.
   */
  @SuppressWarnings("NullAway") // see Entry
  void clear() {
    if (mustStore) {
      storeAll();
      mustStore = false;
    }
    if (hasWrites) {
      unlockAll(); // first, since the loop below must make no call
      hasWrites = false;
    }
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      entry.cell = null;
      entry.written = false;
      if (entry.ref != null) {
        entry.ref = null;
      }
      if (entry.readRef != null) {
        entry.readRef = null;
      }
    }
  }

  /** Returns the cell's entry, or else an unused one, if all loads so far belong to one moment. */
  private @Nullable Entry validate(Partition cell, long version) {
    if (!Partitions.validate(cell, version) || Partitions.isLocked(version)) {
      return null;
    }
    Entry own = null;
    Entry entry = first;
    for (; entry.cell != null; entry = entry.next) {
      if (Partitions.sequenceOf(entry.cell) != entry.version) {
        return null;
      }
      if (entry.cell == cell) {
        own = entry;
      }
    }
    return (own != null || entry.next == null) ? own : entry;
  }

  private boolean areUnwrittenCurrent() {
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      if (!entry.written && Partitions.sequenceOf(entry.cell) != entry.version) {
        return false;
      }
    }
    return true;
  }

  private void storeAll() {
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      if (entry.written) {
        RawMemory.store(entry.cell, 0, entry.bits, entry.ref);
      }
    }
  }

  private void unlockAll() {
    for (Entry entry = first; entry.cell != null; entry = entry.next) {
      if (entry.locked) {
        Partitions.unlock(entry.cell, entry.version);
        entry.locked = false;
      }
    }
  }
}
