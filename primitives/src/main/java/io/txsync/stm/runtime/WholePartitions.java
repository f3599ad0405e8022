package io.txsync.stm.runtime;

import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.log.ValueLog;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The partitions that a bulk change has read with no log of their words. Each has one entry in the
 * read log, for its version, so any commit to it is a conflict.
 */
final class WholePartitions {
  /** The position of each one's entry. A rerun's log may have something else there. */
  private final IdentityHashMap<Partition, Integer> positions = new IdentityHashMap<>();

  private @Nullable Partition last;
  private int lastPosition;
  private boolean off;

  /**
   * A best-effort attempt counts its reads, and an irrevocable one must not meet a false conflict.
   */
  static boolean canRead(Transaction transaction) {
    ExtendedState extended = transaction.extended;
    return transaction.partitioned
        && transaction.speculation == null
        && transaction.snapshot == null
        && !transaction.isIrrevocable()
        && (extended == null || extended.wholePartitions == null || !extended.wholePartitions.off);
  }

  static @Nullable Object readRef(Transaction transaction, Location location, int index) {
    LogEntry written = SlowPath.beforeRead(transaction, location, index);
    if (written != null) {
      return written.ref;
    }
    ExtendedState extended = transaction.extended();
    if (extended.wholePartitions == null) {
      extended.wholePartitions = new WholePartitions();
    }
    Object ref = extended.wholePartitions.load(transaction, location, index);
    SlowPath.afterLoad(transaction);
    return ref;
  }

  /** Has the rest of the transaction log every word. Tells whether that is a change. */
  boolean switchOff() {
    boolean wasOn = !off;
    off = true;
    return wasOn;
  }

  private @Nullable Object load(Transaction transaction, Location location, int index) {
    Partition partition = Partitions.of(location, index);
    ValueLog reads = transaction.reads;
    if (partition != last) {
      lastPosition = positions.getOrDefault(partition, Integer.MAX_VALUE);
      last = partition;
    }
    if (lastPosition < reads.size()
        && reads.get(lastPosition).location == partition
        && reads.get(lastPosition).ref == Bound.VERSION) {
      return transaction.protocol.loadRef(location, index); // which aborts if the version has moved
    }
    while (true) {
      long version = Partitions.awaitVersion(partition);
      Object ref = transaction.protocol.loadRef(location, index);
      if (Partitions.validate(partition, version)) {
        lastPosition = reads.size();
        positions.put(partition, lastPosition);
        reads.append(partition, 0, version, Bound.VERSION);
        return ref;
      }
    }
  }
}
