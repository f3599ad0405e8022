package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * A NOrec transaction (Dalessandro et al., "Hybrid NOrec", Figure 2). It logs the values it reads,
 * and compares them with memory again whenever the {@link SequenceLock} shows that somebody has
 * committed.
 */
final class NorecTransaction extends Transaction {
  /** Apart from its reads, a validation costs a miss on the sequence lock: some 32 cached reads. */
  private static final int VALIDATION_COST = 32;

  private final Turns turns = new Turns();

  /** A version at which memory held everything in the read log. */
  private long snapshot;

  @Override
  protected void begin() {
    snapshot = SequenceLock.snapshot();
  }

  @Override
  protected long loadBits(Location location, int index) {
    long bits = location.loadBits(index);
    while (!SequenceLock.isStill(snapshot)) {
      catchUp();
      bits = location.loadBits(index);
    }
    return bits;
  }

  @Override
  protected @Nullable Object loadRef(Location location, int index) {
    Object ref = location.loadRef(index);
    while (!SequenceLock.isStill(snapshot)) {
      catchUp();
      ref = location.loadRef(index);
    }
    return ref;
  }

  @Override
  protected void commit() {
    if (writeLog().size() == 0) {
      return; // the reads were consistent when the last of them was made
    }
    giveWayToIrrevocable();
    turns.countCommit();
    while (!SequenceLock.tryLock(snapshot)) {
      turns.noteCollision();
      catchUp();
      giveWayToIrrevocable();
    }
    try {
      TableVersion.beforeStores(writeLog().tableWords(), snapshot);
      writeLog().copyToMemory();
      TableVersion.afterStores(writeLog().tableWords(), snapshot);
    } finally {
      try {
        SequenceLock.unlock(snapshot);
      } catch (StackOverflowError noRoomForACall) {
        SequenceLock.abandoned = snapshot + 1;
      }
    }
  }

  /**
   * Commits nothing. A writer that last looked for an irrevocable attempt before this one came has
   * an older snapshot, so it fails to lock and looks again.
   */
  @Override
  protected void excludeWriters() {
    while (!SequenceLock.trySkip(snapshot)) {
      catchUp();
    }
    snapshot += 2;
  }

  @Override
  protected void validate() {
    if (!SequenceLock.isStill(snapshot)) {
      catchUp();
    }
  }

  @Override
  protected void end() {}

  @Override
  protected void rest() {
    turns.standAsideIfInTheWay();
  }

  /** Moves the snapshot to the present, or aborts if something that was read has changed. */
  private void catchUp() {
    long version;
    do {
      setBack(VALIDATION_COST + readLog().size());
      version = SequenceLock.snapshot();
      if (!readLog().matchesMemory()) {
        throw abort();
      }
    } while (!SequenceLock.isStill(version));
    snapshot = version;
  }
}
