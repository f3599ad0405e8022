package io.txsync.stm.engine;

import io.txsync.stm.engine.Location.OfBits;
import io.txsync.stm.engine.Location.OfNode;
import io.txsync.stm.engine.Location.OfSlots;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** The default engine. A single access is a one-word critical section of the sequence lock. */
final class NorecEngine implements Engine {
  @Override
  public Protocol newProtocol(Transaction transaction) {
    return new SoftwareNorec(transaction);
  }

  @Override
  public long stampOf(Location location, int index) {
    return SequenceLock.snapshot();
  }

  @Override
  public boolean isStill(Location location, int index, long stamp) {
    return SequenceLock.isStill(stamp);
  }

  @Override
  public @Nullable Object readSlot(OfSlots root, int hash) {
    long snapshot = TableVersion.snapshot();
    if (root.loadRef(0) instanceof OfSlots table) {
      VarHandle.acquireFence(); // a table's first contents are no older than the root's word
      Object contents = table.loadRef(table.indexFor(hash));
      if (TableVersion.isStill(snapshot)) {
        return contents;
      }
    }
    return Engine.super.readSlot(root, hash);
  }

  @Override
  public boolean tryReplaceSlot(
      OfSlots root,
      OfSlots table,
      int index,
      @Nullable Object expected,
      @Nullable Object contents,
      Location count,
      int change) {
    long snapshot = SequenceLock.snapshotToWrite();
    if (SoleWriter.isAnotherThread() || !SequenceLock.tryLock(snapshot)) {
      return false;
    }
    try {
      if (root.loadRef(0) != table || table.loadRef(index) != expected) {
        return false;
      }
      long newCount = change == 0 ? 0 : count.loadBits(0) + change;
      table.store(index, 0, contents);
      if (change != 0) {
        count.store(0, newCount, null);
      }
    } finally {
      try {
        SequenceLock.unlock(snapshot);
      } catch (StackOverflowError noRoomForACall) {
        SequenceLock.abandoned = snapshot + 1;
      }
    }
    TableVersion.afterStores(1, snapshot);
    return true;
  }

  @Override
  public long startGlance() {
    return SequenceLock.snapshot();
  }

  @Override
  public boolean isUnchangedSince(long stamp) {
    return SequenceLock.isStill(stamp);
  }

  /** Locking at the stamp validates the glance: no earlier load can pass that atomic update. */
  @Override
  public boolean trySplice(
      long stamp, OfNode before, OfNode node, OfNode after, int loop, OfBits count) {
    if (SoleWriter.isAnotherThread() || !SequenceLock.tryLock(stamp)) {
      return false;
    }
    try {
      Splices.store(before, node, after, loop, count);
    } finally {
      try {
        SequenceLock.unlock(stamp);
      } catch (StackOverflowError noRoomForACall) {
        SequenceLock.abandoned = stamp + 1;
      }
    }
    return true;
  }

  @Override
  public boolean tryReplace(
      Location location,
      int index,
      long expectedBits,
      @Nullable Object expectedRef,
      long bits,
      @Nullable Object ref) {
    long snapshot = SequenceLock.snapshot();
    if (location instanceof OfSlots
        || SoleWriter.isAnotherThread()
        || !location.holds(index, expectedBits, expectedRef)
        || !SequenceLock.tryLock(snapshot)) {
      return false;
    }
    try {
      location.store(index, bits, ref);
    } finally {
      try {
        SequenceLock.unlock(snapshot);
      } catch (StackOverflowError noRoomForACall) {
        SequenceLock.abandoned = snapshot + 1;
      }
    }
    return true;
  }

  /** The caller's watch is linked, so a commit that starts after the snapshot will find it. */
  @Override
  public boolean confirms(ValueLog reads, int position) {
    SequenceLock.snapshot();
    return reads.matchesMemoryAt(position);
  }
}
