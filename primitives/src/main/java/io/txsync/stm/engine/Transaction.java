package io.txsync.stm.engine;

import io.txsync.internal.VarHandles;
import io.txsync.stm.engine.ValueLog.Entry;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One thread's transaction descriptor. This class logs reads, buffers writes and keeps an aborted
 * attempt from going on; an engine's subclass detects conflicts.
 *
 * <p>An attempt is {@link #begin}, any number of loads, {@link #commit} at most once, and {@link
 * #end}. A load or a commit that meets a conflict throws {@link #abort}.
 */
public abstract class Transaction {
  private static final VarHandle SINK =
      VarHandles.field(MethodHandles.lookup(), "sink", Object.class);

  final Thread thread = Thread.currentThread();
  final ValueLog reads = new ValueLog();
  final WriteSet writes = new WriteSet();
  final Seniority seniority = new Seniority();
  final Tally tally = new Tally(this);

  /** Cleared by the first collection after this descriptor was made. */
  private final WeakReference<Object> youth = new WeakReference<>(new Object());

  /** What {@link Descriptors} finds this by. */
  @Nullable WeakReference<Transaction> handle;

  /** Whether the thread is inside an attempt. */
  boolean active;

  /** Whether the latest attempt has taken effect. */
  boolean committed;

  /** Why the attempt cannot go on, or null while it can. */
  @Nullable Event doom;

  /** Null unless the transaction has used a feature that most do without. */
  @Nullable Extras extras;

  /** Whether an attempt has started and not been cleaned up, which a stack overflow can cause. */
  private boolean dirty;

  /** Set while the attempt is a scout or a best-effort transaction. */
  @Nullable Leash leash;

  /** How many nested blocks the body is inside. */
  int openBlocks;

  /** False only while there is no doom, leash or {@link Snoop}, so an access tests one field. */
  private boolean careful;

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

  /**
   * Makes the buffered writes, if any, take effect. Never called on an always-abort attempt. A
   * writer must call {@link #giveWayToIrrevocable} late enough for {@link #excludeWriters} to hold.
   */
  protected abstract void commit();

  /**
   * Makes sure that the attempt can no longer meet a conflict, or aborts it. From before this call
   * until the attempt ends, {@link #giveWayToIrrevocable} throws in every other thread.
   */
  protected abstract void excludeWriters();

  /** Aborts unless memory still holds everything that the attempt has loaded. */
  protected abstract void validate();

  /** Lets go of everything that the attempt holds, however it ended. May be called twice. */
  protected abstract void end();

  /** Called before a write is buffered. An engine that acquires words eagerly does so here. */
  protected void beforeWrite(Location location, int index) {}

  /** Called after a transaction has committed and let go of everything. It may pause. */
  protected void rest() {}

  /** What the loads so far have shown. */
  protected final ValueLog readLog() {
    return reads;
  }

  /** The buffered writes, one for each word. */
  protected final WriteSet writeLog() {
    return writes;
  }

  /** Dooms the attempt for a conflict, and returns the error to throw. */
  protected final Error abort() {
    return abort(Event.CONFLICT);
  }

  /** Aborts the attempt if another thread's is irrevocable. */
  protected final void giveWayToIrrevocable() {
    if (SoleWriter.isAnotherThread()) {
      throw abort(Event.SHUT_OUT);
    }
  }

  /**
   * Reports work that other threads' commits forced on this attempt without aborting it, in units
   * of about one memory read. An engine that can be delayed for ever in this way must call it.
   */
  protected final void setBack(int cost) {
    if (leash != null) {
      checkpoint(cost); // such an attempt gives up; it never holds others off
    } else {
      seniority.setBack(cost);
    }
  }

  final long readBits(Location location, int index) {
    if (careful || writes.mayHold(location, index)) {
      return readBitsSlowly(location, index);
    }
    long bits = loadBits(location, index);
    reads.append(location, index, bits, null);
    return bits;
  }

  final @Nullable Object readRef(Location location, int index) {
    if (careful || writes.mayHold(location, index)) {
      return readRefSlowly(location, index);
    }
    Object ref = loadRef(location, index);
    reads.append(location, index, 0, ref);
    return ref;
  }

  /** Logs the answer and not the value, so that a change which leaves it true is no conflict. */
  final boolean isBelow(Location location, int index, long limit) {
    Entry written = beforeRead(location, index);
    if (written != null && written.ref == null) {
      return written.bits < limit;
    }
    long limitInMemory = written == null ? limit : limit - written.bits;
    boolean below = loadBitsCarefully(location, index) < limitInMemory;
    reads.append(location, index, limitInMemory, below ? Bound.BELOW : Bound.NOT_BELOW);
    return below;
  }

  final void write(Location location, int index, long bits, @Nullable Object ref) {
    if (careful) {
      beforeAccess(location, index, true);
    }
    beforeWrite(location, index);
    writes.put(location, index, bits, ref);
  }

  final void add(Location location, int index, Sum sum, long amount) {
    if (careful) {
      beforeAccess(location, index, true);
    }
    beforeWrite(location, index);
    writes.add(location, index, sum, amount);
  }

  /** Dooms the attempt, unless it is doomed already, and returns the error to throw. */
  final Error abort(Event cause) {
    if (doom == null) {
      careful = true;
      doom = cause;
    }
    return AbortSignal.INSTANCE;
  }

  /** As {@link #abort(Event)}, but overrides a retry, from which {@code orElse} would go on. */
  final Error abortForGood(Event cause) {
    if (doom == Event.RETRY) {
      doom = cause;
    }
    return abort(cause);
  }

  /** Throws if the attempt is doomed, or its leash ends it after {@code steps} more. */
  final void checkpoint(int steps) {
    if (mustStop(steps)) {
      throw abort();
    }
  }

  final boolean mustStop(int steps) {
    return careful && (doom != null || (leash != null && !leash.allows(steps)));
  }

  final boolean isScout() {
    return leash != null && leash.isScout();
  }

  /**
   * Whether the descriptor has survived a collection, and is better replaced. G1 then puts a full
   * fence after each reference that is logged, which makes a look-up three times as slow.
   */
  final boolean hasAged() {
    return youth.refersTo(null);
  }

  final Extras extras() {
    if (extras == null) {
      extras = new Extras();
    }
    return extras;
  }

  /** Starts an attempt, which need not succeed if it has a leash. */
  final void startAttempt(@Nullable Leash leash) {
    if (dirty) {
      finishAttempt();
    }
    dirty = true;
    committed = false;
    if (leash != null) {
      careful = true;
      this.leash = leash;
      leash.transaction = this;
    } else if (Snoop.isOn()) {
      careful = true;
    }
    begin();
    active = true;
  }

  final void commitAttempt() {
    if (careful && (doom != null || isScout())) {
      throw abort(Event.EXCEPTION);
    }
    if (writes.size() != 0) {
      Seniority.deferToSenior();
    }
    if (careful && leash != null) {
      leash.commit();
    } else {
      publish();
    }
  }

  final void publish() {
    if (writes.size() == 0) {
      commit();
      committed = true;
      return;
    }
    Watches.prepareToWake(writes);
    commit();
    committed = true;
    Watches.wake(writes);
    if (careful) {
      Snoop.reportWrites(writes);
    }
  }

  /** Cleans up after an attempt. The caller has cleared {@link #active}. */
  final void finishAttempt() {
    end();
    reads.clear();
    writes.clear();
    if (careful) {
      if (leash != null) {
        leash.end(committed, doom);
      }
      doom = null;
      leash = null;
      careful = false;
    }
    dirty = false;
  }

  /** Opaque stores cannot be optimized away, so the JIT must keep the loads behind the result. */
  final void consume(@Nullable Object scoutResult) {
    SINK.setOpaque(this, scoutResult);
    SINK.setOpaque(this, (Object) null);
  }

  private void beforeAccess(Location location, int index, boolean isWrite) {
    checkpoint(1);
    if (leash != null) {
      leash.beforeAccess(location, index, isWrite);
    }
    if (!isWrite) {
      Snoop.reportRead(location, index);
    }
  }

  private @Nullable Entry beforeRead(Location location, int index) {
    if (careful) {
      beforeAccess(location, index, false);
    }
    return writes.find(location, index);
  }

  private long readBitsSlowly(Location location, int index) {
    Entry written = beforeRead(location, index);
    if (written != null && written.ref == null) {
      return written.bits;
    }
    long bits = loadBitsCarefully(location, index);
    reads.append(location, index, bits, null);
    return written != null && written.ref instanceof Sum sum ? sum.of(bits, written.bits) : bits;
  }

  private @Nullable Object readRefSlowly(Location location, int index) {
    Entry written = beforeRead(location, index);
    if (written != null) {
      return written.ref;
    }
    Object ref;
    do {
      ref = loadRef(location, index);
    } while (leash != null && !leash.acceptsLoad());
    reads.append(location, index, 0, ref);
    return ref;
  }

  private long loadBitsCarefully(Location location, int index) {
    long bits;
    do {
      bits = loadBits(location, index);
    } while (leash != null && !leash.acceptsLoad());
    return bits;
  }
}
