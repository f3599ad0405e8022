package io.txsync.stm.engine;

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
  protected NorecProtocol(Transaction transaction) {
    super(transaction);
  }

  /** Waits until no commit is under way, and returns the sequence lock's word. */
  protected abstract long takeSnapshot();

  /** Whether all that has been loaded since the snapshot belongs to its version. */
  protected abstract boolean isStill();

  /** Stores the writes under the sequence lock, unless that has moved on from the snapshot. */
  protected abstract boolean tryWriteBack();

  /** As {@link #tryWriteBack}, with nothing to store. The snapshot moves on with the lock. */
  protected abstract boolean trySkip();

  /** A racy read of a numeric word. */
  protected long fetchBits(Location location, int index) {
    return location.loadBits(index);
  }

  /** A racy read of a reference word. */
  protected @Nullable Object fetchRef(Location location, int index) {
    return location.loadRef(index);
  }

  /** Whether racy reads find every logged value. */
  protected boolean readsMatchMemory() {
    return transaction.reads.matchesMemory();
  }

  @Override
  public void begin(Class<?> site) {
    snapshot = takeSnapshot();
  }

  @Override
  public final long loadBits(Location location, int index) {
    long bits = fetchBits(location, index);
    while (!isStill()) {
      catchUp();
      bits = fetchBits(location, index);
    }
    return bits;
  }

  @Override
  public final @Nullable Object loadRef(Location location, int index) {
    Object ref = fetchRef(location, index);
    while (!isStill()) {
      catchUp();
      ref = fetchRef(location, index);
    }
    return ref;
  }

  @Override
  public final void commit() {
    if (transaction.writes.size() == 0) {
      return; // the reads were consistent when the last of them was made
    }
    transaction.giveWayToIrrevocable();
    while (!tryWriteBack()) {
      catchUp();
      transaction.giveWayToIrrevocable();
    }
  }

  /**
   * Commits nothing. A writer that last looked for an irrevocable attempt before this one came has
   * an older snapshot, so it fails to lock and looks again.
   */
  @Override
  public final void excludeWriters() {
    while (!trySkip()) {
      catchUp();
    }
    validate();
  }

  @Override
  public final void validate() {
    if (!isStill()) {
      catchUp();
    }
  }

  /** Moves the snapshot to the present, or aborts if something that was read has changed. */
  private void catchUp() {
    do {
      transaction.setBack(VALIDATION_COST + transaction.reads.size());
      snapshot = NONE; // the body may catch a stack overflow from the next calls, and read on
      long present = takeSnapshot();
      if (!readsMatchMemory()) {
        throw transaction.abort();
      }
      snapshot = present;
    } while (!isStill());
  }
}
