package io.txsync.stm.parts;

import io.txsync.stm.engine.NodePartition;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.lang.invoke.VarHandle;

/**
 * The size of a linked structure, which writers can change and hold to a limit without conflicting.
 * It is also the partition of the structure's nodes.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxCount extends NodePartition {
  /** Starts at {@code count}. */
  public TxCount(long count) {
    super(count);
  }

  /** Returns the count. Any change to it conflicts with the caller. */
  public long get() {
    return Accesses.readBits(this, 0);
  }

  /** Reads the count as part of an {@link OptimisticRead}. */
  public long peek() {
    return RawMemory.loadBits(this, 0);
  }

  /** Returns a recent count, with the caller's own changes. It causes no conflict. */
  public long estimate() {
    return Accesses.estimate(this, 0);
  }

  /** As {@link #get()}, through {@code reader}. */
  public long get(CellReader reader) {
    return reader.readBits(this, 0);
  }

  /** Sets the initial count, before it has been used or shared. */
  public void init(long count) {
    RawMemory.store(this, 0, count, null);
  }

  /** Sets the count. */
  public void set(long count) {
    Accesses.writeBits(this, 0, count);
  }

  /** Changes the count without reading it. */
  public void add(long amount) {
    Accesses.add(this, 0, Sum.LONG, amount);
  }

  /** Whether the count is below {@code limit}. Only a change of the answer is a conflict. */
  public boolean isBelow(long limit) {
    return Accesses.isBelow(this, 0, limit);
  }

  /** How much the caller's transaction has added. It causes no conflict. */
  long pendingChange() {
    Partition partition = Partitions.of(this, 0);
    while (true) { // repeats only if another thread commits between these few loads
      long version = Partitions.awaitVersion(partition);
      long committed = peek();
      VarHandle.acquireFence(); // the estimate's load of the count must lie between the other two
      long total = estimate();
      // Only the partitioned engine moves the version; the second comparison serves the others.
      if (Partitions.validate(partition, version) && peek() == committed) {
        return total - committed;
      }
    }
  }
}
