package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.line.BusMemory;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.norec.NorecProtocol;
import org.jspecify.annotations.Nullable;

/** NOrec beside hardware transactions: it watches their counters as well as the sequence lock. */
final class NorecSoftwarePath extends NorecProtocol {
  private final CommitClock clock;
  private final BusMemory memory;
  private long counterSum;
  private boolean locked;

  NorecSoftwarePath(TransactionContext transaction, HybridNorec engine) {
    super(transaction);
    this.clock = engine.clock;
    this.memory = engine.memory;
  }

  @Override
  protected long takeSnapshot() {
    long word = clock.awaitUnlocked();
    counterSum = clock.sumOfCounters(word);
    return word;
  }

  @Override
  protected boolean isUnchanged() {
    return snapshot != NONE
        && clock.sumOfCounters(snapshot) == counterSum
        && clock.sequence.get() == snapshot;
  }

  /** Hardware may have committed just before the lock was taken, and cannot after. */
  @Override
  protected boolean tryWriteBack() {
    if (!clock.sequence.compareAndSet(snapshot, snapshot + 1)) {
      return false;
    }
    locked = true;
    try {
      boolean valid = clock.sumOfCounters(snapshot) == counterSum || readsMatchMemory();
      if (valid) {
        memory.store(transaction.writeLog());
      }
      return valid;
    } finally {
      end(null);
    }
  }

  @Override
  protected boolean trySkip() {
    if (!clock.sequence.compareAndSet(snapshot, snapshot + 2)) {
      return false;
    }
    snapshot += 2;
    return true;
  }

  @Override
  protected long fetchBits(Location location, int index) {
    return memory.loadBits(location, index);
  }

  @Override
  protected @Nullable Object fetchRef(Location location, int index) {
    return memory.loadRef(location, index);
  }

  @Override
  protected boolean readsMatchMemory() {
    WordLog reads = transaction.readLog();
    for (int i = 0; i < reads.size(); i++) {
      if (!memory.matches(reads, i)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void end(@Nullable Event abortCause) {
    if (locked) {
      clock.sequence.setRelease(snapshot + 2);
      locked = false;
    }
  }
}
