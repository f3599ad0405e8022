package io.txsync.stm.norec;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import java.util.function.BooleanSupplier;

/** The default engine. It has no metadata of its own: each lock lies beside the data it guards. */
public final class PartitionedEngine implements Engine {
  /** Makes the engine. */
  public PartitionedEngine() {}

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new PartitionedProtocol(transaction);
  }

  @Override
  public boolean confirms(WordLog reads, int position) {
    Partitions.awaitVersion(reads.partitionAt(position));
    return reads.matchesMemoryAt(position);
  }

  @Override
  public boolean isPartitioned() {
    return true;
  }

  @Override
  public boolean hasSequenceLocks() {
    return true;
  }

  @Override
  public long stampOf(Location location, int index) {
    return Partitions.awaitVersion(Partitions.of(location, index));
  }

  @Override
  public boolean validate(Location location, int index, long stamp) {
    return Partitions.validate(Partitions.of(location, index), stamp);
  }

  @Override
  public boolean tryWrite(Location location, int index, long stamp, BooleanSupplier stores) {
    return Partitions.tryWrite(Partitions.of(location, index), stamp, null, stores);
  }
}
