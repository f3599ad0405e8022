package io.txsync.stm.norec;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import java.util.function.BooleanSupplier;

/** NOrec as published. An unlogged access is a short critical section of its one sequence lock. */
public final class NorecEngine implements Engine {
  /** Makes the engine. */
  public NorecEngine() {}

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new SoftwareNorec(transaction);
  }

  /** The caller's watch is linked, so a commit that starts after the snapshot will find it. */
  @Override
  public boolean confirms(WordLog reads, int position) {
    SequenceLock.snapshot();
    return reads.matchesMemoryAt(position);
  }

  @Override
  public boolean hasSequenceLocks() {
    return true;
  }

  @Override
  public long stampOf(Location location, int index) {
    return SequenceLock.snapshot();
  }

  @Override
  public boolean validate(Location location, int index, long stamp) {
    return SequenceLock.validate(stamp);
  }

  @Override
  public boolean tryWrite(Location location, int index, long stamp, BooleanSupplier stores) {
    return SequenceLock.tryWrite(stamp, Partitions.of(location, index), stores);
  }
}
