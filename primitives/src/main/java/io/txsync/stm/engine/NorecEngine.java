package io.txsync.stm.engine;

import io.txsync.internal.Backoff;
import org.jspecify.annotations.Nullable;

/** The default engine. A single access is a one-word critical section of the sequence lock. */
final class NorecEngine implements Engine {
  static final String NAME = "norec";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Transaction newTransaction() {
    return new NorecTransaction();
  }

  @Override
  public long readBits(Location location, int index) {
    while (true) {
      long snapshot = SequenceLock.snapshot();
      long bits = location.loadBits(index);
      if (SequenceLock.isStill(snapshot)) {
        return bits;
      }
    }
  }

  @Override
  public @Nullable Object readRef(Location location, int index) {
    while (true) {
      long snapshot = SequenceLock.snapshot();
      Object ref = location.loadRef(index);
      if (SequenceLock.isStill(snapshot)) {
        return ref;
      }
    }
  }

  @Override
  public void write(Location location, int index, long bits, @Nullable Object ref) {
    int round = 0;
    while (!tryStore(SequenceLock.snapshot(), location, index, bits, ref)) {
      round = Backoff.idle(round);
    }
  }

  @Override
  public boolean compareAndWrite(
      Location location,
      int index,
      long expectedBits,
      @Nullable Object expectedRef,
      long bits,
      @Nullable Object ref) {
    int round = 0;
    while (true) {
      long snapshot = SequenceLock.snapshot();
      if (location.holds(index, expectedBits, expectedRef)) {
        if (tryStore(snapshot, location, index, bits, ref)) {
          return true;
        }
      } else if (SequenceLock.isStill(snapshot)) {
        return false;
      }
      round = Backoff.idle(round);
    }
  }

  private static boolean tryStore(
      long snapshot, Location location, int index, long bits, @Nullable Object ref) {
    if (!SequenceLock.tryLock(snapshot)) {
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
}
