package io.txsync.stm.engine;

import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.ValueLog.Entry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * One thread's transaction descriptor. This class buffers writes and keeps an aborted attempt from
 * going on; an engine's subclass detects conflicts.
 *
 * <p>An attempt is {@link #begin}, any number of loads, {@link #commit} at most once, and {@link
 * #end}. A load or a commit that meets a conflict throws {@link #abort}.
 */
public abstract class Transaction {
  private static final VarHandle SINK =
      VarHandles.field(MethodHandles.lookup(), "sink", Object.class);

  final WriteSet writes = new WriteSet();
  final Seniority seniority = new Seniority();

  /** Whether the thread is inside an attempt. */
  boolean active;

  /** Whether an attempt has started and not been cleaned up, which a stack overflow can cause. */
  private boolean dirty;

  private boolean doomed;

  /** Set while the attempt is always-abort. */
  private @Nullable Leash leash;

  /** Releases the locks that nested blocks have left to the transaction. */
  private @Nullable ArrayDeque<Runnable> unlocks;

  @SuppressWarnings("UnusedVariable") // written through SINK
  private @Nullable Object sink;

  /** For engines. */
  protected Transaction() {}

  /** Starts an attempt. */
  protected abstract void begin();

  /** Reads a numeric word that this attempt has not written, consistently with earlier loads. */
  protected abstract long loadBits(Location location, int index);

  /** Reads a reference word that this attempt has not written, consistently with earlier loads. */
  protected abstract @Nullable Object loadRef(Location location, int index);

  /** Makes the buffered writes, if any, take effect. Never called on an always-abort attempt. */
  protected abstract void commit();

  /** Lets go of everything that the attempt holds, however it ended. May be called twice. */
  protected abstract void end();

  /** Called before a write is buffered. An engine that acquires words eagerly does so here. */
  protected void beforeWrite(Location location, int index) {}

  /** The buffered writes, one for each word. */
  protected final ValueLog writeLog() {
    return writes.log();
  }

  /** Dooms the attempt, and returns the error to throw. */
  protected final Error abort() {
    doomed = true;
    return AbortSignal.INSTANCE;
  }

  /**
   * Reports work that other threads' commits forced on this attempt without aborting it, in units
   * of about one memory read. An engine that can be delayed for ever in this way must call it.
   */
  protected final void setBack(int cost) {
    if (leash != null) {
      checkpoint(cost); // a scout gives up; it never holds others off
    } else {
      seniority.setBack(cost);
    }
  }

  final long readBits(Location location, int index) {
    Entry written = beforeRead(location, index);
    return written == null ? loadBits(location, index) : written.bits;
  }

  final @Nullable Object readRef(Location location, int index) {
    Entry written = beforeRead(location, index);
    return written == null ? loadRef(location, index) : written.ref;
  }

  final void write(Location location, int index, long bits, @Nullable Object ref) {
    checkpoint(1);
    beforeWrite(location, index);
    writes.put(location, index, bits, ref);
  }

  /** Throws if the attempt is doomed, or is a scout that must stop after {@code steps} more. */
  final void checkpoint(int steps) {
    if (mustStop(steps)) {
      throw abort();
    }
  }

  final boolean mustStop(int steps) {
    return doomed || (leash != null && !leash.allows(steps));
  }

  final boolean isDoomed() {
    return doomed;
  }

  final boolean isScout() {
    return leash != null;
  }

  /** Starts an attempt, which is always-abort if it has a leash. */
  final void startAttempt(@Nullable Leash leash) {
    if (dirty) {
      finishAttempt();
    }
    dirty = true;
    doomed = false;
    this.leash = leash;
    begin();
    active = true;
  }

  final void commitAttempt() {
    if (doomed || leash != null) {
      throw abort();
    }
    if (!writes.isEmpty()) {
      Seniority.deferToSenior(seniority);
    }
    commit();
  }

  /** Cleans up after an attempt. The caller has cleared {@link #active}. */
  final void finishAttempt() {
    end();
    writes.clear();
    leash = null;
    dirty = false;
  }

  /** Opaque stores cannot be optimized away, so the JIT must keep the loads behind the result. */
  final void consume(@Nullable Object scoutResult) {
    SINK.setOpaque(this, scoutResult);
    SINK.setOpaque(this, (Object) null);
  }

  final void holdUntilEnd(Runnable unlock) {
    if (unlocks == null) {
      unlocks = new ArrayDeque<>();
    }
    unlocks.push(unlock);
  }

  final boolean holdsLocks() {
    return unlocks != null && !unlocks.isEmpty();
  }

  final void releaseLocks() {
    while (unlocks != null && !unlocks.isEmpty()) {
      unlocks.pop().run();
    }
  }

  private @Nullable Entry beforeRead(Location location, int index) {
    checkpoint(1);
    return writes.isEmpty() ? null : writes.find(location, index);
  }
}
