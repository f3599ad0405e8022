package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/** NOrec with no hardware beside it: the version of memory is the {@link SequenceLock} alone. */
final class SoftwareNorec extends NorecProtocol {
  private final Turns turns = new Turns();

  SoftwareNorec(Transaction transaction) {
    super(transaction);
  }

  @Override
  protected long takeSnapshot() {
    return SequenceLock.snapshot();
  }

  @Override
  protected boolean isStill() {
    return SequenceLock.isStill(snapshot);
  }

  @Override
  protected boolean tryWriteBack() {
    if (!SequenceLock.tryLock(snapshot)) {
      turns.noteCollision();
      return false;
    }
    try {
      WriteSet writes = transaction.writes;
      turns.countCommit();
      TableVersion.beforeStores(writes.tableWords(), snapshot);
      writes.copyToMemory();
      TableVersion.afterStores(writes.tableWords(), snapshot);
    } finally {
      try {
        SequenceLock.unlock(snapshot);
      } catch (StackOverflowError noRoomForACall) {
        SequenceLock.abandoned = snapshot + 1;
      }
    }
    return true;
  }

  @Override
  protected boolean trySkip() {
    if (!SequenceLock.trySkip(snapshot)) {
      return false;
    }
    snapshot += 2;
    return true;
  }

  @Override
  public void end(@Nullable Event doom) {}

  @Override
  public void rest() {
    turns.standAsideIfInTheWay();
  }
}
