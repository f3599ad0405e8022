package io.txsync.stm.norec;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import org.jspecify.annotations.Nullable;

/**
 * NOrec (Dalessandro et al., "Hybrid NOrec", Figure 2). A transaction logs the values it reads, and
 * compares them with memory again whenever the version of memory shows that somebody has committed.
 * A subclass says what that version is made of.
 */
public abstract class NorecProtocol extends Protocol {
  /** Apart from its reads, a validation costs a miss on the sequence lock: some 32 cached reads. */
  private static final int VALIDATION_COST = 32;

  /** A snapshot that is no version of memory. */
  protected static final long NONE = -2;

  /** The sequence lock's word at a time when memory held everything in the read log. */
  protected long snapshot = NONE;

  /** For subclasses. */
  protected NorecProtocol(TransactionContext transaction) {
    super(transaction);
  }

  /** Waits until no commit is under way, and returns the sequence lock's word. */
  protected abstract long takeSnapshot();

  /** Whether all that has been loaded since the snapshot belongs to its version. */
  protected abstract boolean isUnchanged();

  /** Stores the writes under the sequence lock, unless that has moved on from the snapshot. */
  protected abstract boolean tryWriteBack();

  /** As {@link #tryWriteBack}, with nothing to store. The snapshot moves on with the lock. */
  protected abstract boolean trySkip();

  /** A racy read of a numeric word. */
  protected long fetchBits(Location location, int index) {
    return RawMemory.loadBits(location, index);
  }

  /** A racy read of a reference word. */
  protected @Nullable Object fetchRef(Location location, int index) {
    return RawMemory.loadRef(location, index);
  }

  /** Whether racy reads find every logged value. */
  protected boolean readsMatchMemory() {
    return transaction.readLog().matchesMemory();
  }

  @Override
  public void begin(Class<?> site) {
    snapshot = takeSnapshot();
  }

  @Override
  public final long loadBits(Location location, int index) {
    long bits = fetchBits(location, index);
    while (!isUnchanged()) {
      extendSnapshot();
      bits = fetchBits(location, index);
    }
    return bits;
  }

  @Override
  public final @Nullable Object loadRef(Location location, int index) {
    Object ref = fetchRef(location, index);
    while (!isUnchanged()) {
      extendSnapshot();
      ref = fetchRef(location, index);
    }
    return ref;
  }

  @Override
  public final void commit() {
    if (transaction.writeLog().size() == 0) {
      return; // the reads were consistent when the last of them was made
    }
    transaction.abortIfShutOut();
    while (!tryWriteBack()) {
      extendSnapshot();
      transaction.abortIfShutOut();
    }
  }

  /**
   * Commits nothing. A writer that last looked for an irrevocable attempt before this one came has
   * an older snapshot, so it fails to lock and looks again.
   */
  @Override
  public final void excludeWriters() {
    while (!trySkip()) {
      extendSnapshot();
    }
    validate();
  }

  @Override
  public final void validate() {
    if (!isUnchanged()) {
      extendSnapshot();
    }
  }

  /** Moves the snapshot to the present, or aborts if something that was read has changed. */
  private void extendSnapshot() {
    do {
      transaction.recordDelay(VALIDATION_COST + transaction.readLog().size());
      snapshot = NONE; // the body may catch a stack overflow from the next calls, and read on
      long present = takeSnapshot();
      if (!readsMatchMemory()) {
        throw transaction.abort();
      }
      snapshot = present;
    } while (!isUnchanged());
  }
}
