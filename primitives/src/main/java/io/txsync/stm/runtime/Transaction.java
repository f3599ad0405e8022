package io.txsync.stm.runtime;

import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.Probe;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.OrphanedAttempts;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.log.WriteSet;
import io.txsync.stm.norec.LooseCells;
import io.txsync.stm.norec.PartitionedProtocol;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One thread's transaction descriptor: its logs and the state of its attempt, from the start to the
 * end. {@link FastPath} and {@link SlowPath} make the accesses, and the {@link Protocol} detects
 * conflicts.
 */
public final class Transaction {
  /** See {@link Flight#AVAILABLE}. */
  static final boolean OBSERVABLE = Flight.AVAILABLE;

  /** As {@link #commitWaitNanos}: nothing cuts the wait short. */
  static final long NO_LIMIT = -1;

  private static final VarHandle SINK =
      VarHandles.field(MethodHandles.lookup(), "sink", Object.class);

  final Thread thread = Thread.currentThread();

  /** See {@link Threads#uniqueId}. */
  final long threadId = Threads.uniqueId(thread);

  final Engine engine;

  /** See {@link Engine#isPartitioned}. */
  final boolean partitioned;

  final ValueLog reads = new ValueLog();
  final WriteSet writes = new WriteSet();
  final StarvationGuard guard;
  final StatsCounters stats;
  final ProtocolContext context = new ProtocolContext(this);

  /** The descriptor whose {@link #delegate} this is, if any. */
  final @Nullable Transaction parent;

  /** Cleared by the first collection after this descriptor was made. */
  private final WeakReference<Object> youth = new WeakReference<>(new Object());

  Protocol protocol;

  /** The protocol's, on the partitioned engine. On the others, {@link #inCells} is never set. */
  @SuppressWarnings("NullAway.Init")
  LooseCells cells;

  /**
   * Whether the attempt is in {@link #cells}. It is then {@link #active}, not on the {@link
   * #slowPath}, and has no {@link #intents}: whatever changes that calls {@link #useLogs} first, or
   * else ends the attempt.
   */
  boolean inCells;

  /** What {@link Descriptors} finds this by. */
  @Nullable WeakReference<Transaction> handle;

  /** The index of its idle word, if {@link #handle} has its slot in {@link Descriptors}, or 0. */
  int idleIndex;

  /** Whether the program has suspended this, with {@code Stm.outside}. */
  boolean isOutside;

  /** Whether the thread is inside an attempt of this descriptor's. */
  boolean active;

  /** Set while this is suspended: the descriptor that the thread uses meanwhile. */
  @Nullable Transaction delegate;

  /** The last {@link #delegate}, for the next suspension. */
  @Nullable Transaction spareDelegate;

  /** Whether the latest attempt has taken effect. */
  @Probe(Probe.Point.COMMITTED)
  boolean committed;

  /** Why the attempt cannot go on, or null while it can. */
  @Nullable Event abortCause;

  /** Null unless the transaction has used a feature that most do without. */
  @Nullable ExtendedState extended;

  /** Whether an attempt has started and not been cleaned up, which a stack overflow can cause. */
  boolean dirty;

  /** Whether {@link #protocol} has been left to other threads, in {@link OrphanedAttempts}. */
  boolean orphaned;

  /** Set while the attempt is a scout or a best-effort transaction. */
  @Nullable SpeculationControl speculation;

  /** See {@link Scratch}. */
  @Nullable Object spareEdit;

  /** The latest call of a map's function; see {@link Scratch} and {@link #deferred}. */
  @Nullable KeyFunction<?> keyFunction;

  /** See {@link ScoutLimits#toTheEnd}. */
  @Nullable ScoutLimits spareLimits;

  /** The latest of the attempt's notes of the keys that it writes. */
  @Nullable WriteIntent intents;

  /** How many nested blocks the body is inside. */
  int openBlocks;

  /**
   * The write log's size before a nested block that has yet to be rolled back, or -1 if there is
   * none. The next three are that block's other marks. The rollback may have to wait for stack.
   */
  int rollbackWrites = -1;

  int rollbackUndos;
  int rollbackHooks;
  int rollbackFloor;

  /** False only while the attempt has not aborted, and no field below is set: one test for all. */
  boolean slowPath;

  /** Set if the attempt reads from this, and not through the protocol. */
  @Nullable Snapshot snapshot;

  /** Set while the body is a map's function. */
  @Nullable FunctionCall<?> function;

  /** Whether {@link #keyFunction} runs, and its attempt has yet to start. */
  boolean deferred;

  /** Whether the next {@link #startAttempt} is to go on with one that such a function started. */
  boolean resumesAttempt;

  /** Whether the body is inside {@code Stm.snapshot}. */
  boolean readOnly;

  /** Whether the attempt stands in for an unlogged write, which the statistics leave out. */
  boolean uncounted;

  /** Whether the commit has met attachments, and has to look for sleepers among them. */
  boolean mayWake;

  /** The shortest timeout of the attempt's blocking calls, which its commit has to honour. */
  long commitWaitNanos = NO_LIMIT;

  /** One more than the ownership record that the attempt was aborted over, or 0. */
  int blamed;

  /** Set during a rerun, until it comes to the word that the last attempt lost over. */
  @Nullable ConflictTrace trace;

  @SuppressWarnings("UnusedVariable") // written through SINK
  private @Nullable Object sink;

  Transaction(Engine engine) {
    this(engine, null);
  }

  @SuppressWarnings("NullAway") // a protocol takes only the logs while it is made
  Transaction(Engine engine, @Nullable Transaction parent) {
    this.engine = engine;
    this.partitioned = engine.isPartitioned();
    this.parent = parent;
    this.stats = parent == null ? new StatsCounters(this) : parent.stats;
    this.guard = new StarvationGuard(partitioned);
    newProtocol();
    OrphanedAttempts.release();
  }

  /** Whether the attempt is always-abort. */
  @Probe(Probe.Point.IS_SCOUT)
  public boolean isScout() {
    return speculation != null && speculation.isScout();
  }

  /** Commits an attempt that has needed no logs, or else moves it to them. */
  boolean tryCommitCells() {
    if (inCells && cells.tryCommit()) {
      committed = true;
      inCells = false;
      return true;
    }
    useLogs();
    return false;
  }

  /** After {@link #tryCommitCells}: whether {@link #finishInCells} will do. */
  boolean usedOnlyCells() {
    return extended == null && cells.isEmpty();
  }

  /** Rolls back the nested block of {@link #rollbackWrites}, if any. It may be called again. */
  void finishRollback() {
    if (rollbackWrites >= 0) {
      writes.rollBack(rollbackWrites, rollbackUndos);
      writes.closeBlock(rollbackFloor);
      if (extended != null) {
        extended.hooks.rollBack(rollbackHooks);
      }
      rollbackWrites = -1;
    }
  }

  /** Makes the logs and the protocol hold all that the attempt has done. */
  void useLogs() {
    if (inCells) {
      ((PartitionedProtocol) protocol).leaveCells();
      inCells = false;
    }
  }

  void enterSlowPath() {
    useLogs();
    slowPath = true;
  }

  private void newProtocol() {
    protocol = engine.newProtocol(context);
    if (protocol instanceof PartitionedProtocol own) {
      cells = own.cells();
    }
  }

  Error abort() {
    return abort(Event.CONFLICT);
  }

  /** Marks the attempt as aborted, unless it is already, and returns the error to throw. */
  Error abort(Event cause) {
    if (abortCause == null) {
      enterSlowPath();
      abortCause = cause;
    }
    return AbortSignal.INSTANCE;
  }

  /** As {@link #abort(Event)}, but overrides a retry, from which {@code orElse} would go on. */
  Error abortForGood(Event cause) {
    if (abortCause == Event.RETRY) {
      abortCause = cause;
    }
    return abort(cause);
  }

  /** Aborts an attempt whose timeout or interrupt has ended a wait to commit. */
  Error abortHeldOff() {
    extended().waitLimits.heldOff = true;
    return abortForGood(Event.SHUT_OUT);
  }

  /** Throws if the attempt has aborted, or is speculative and must end after {@code steps} more. */
  void checkpoint(int steps) {
    if (mustStop(steps)) {
      throw abort();
    }
  }

  boolean mustStop(int steps) {
    return slowPath && (abortCause != null || (speculation != null && !speculation.allows(steps)));
  }

  /**
   * Whether the descriptor has survived a collection, and is better replaced. G1 then puts a full
   * fence after each reference that is logged, which makes a look-up three times as slow.
   */
  boolean hasAged() {
    return youth.refersTo(null);
  }

  ExtendedState extended() {
    if (extended == null) {
      extended = new ExtendedState();
    }
    return extended;
  }

  boolean isIrrevocable() {
    return extended != null && extended.token != null;
  }

  /**
   * The terms on which the commit may wait for another transaction. Giving up means a rerun, which
   * an irrevocable attempt cannot have.
   */
  Wait commitTerms() {
    return commitWaitNanos == NO_LIMIT || isIrrevocable()
        ? Wait.uninterruptibly()
        : extended().waitLimits.termsWithin(commitWaitNanos);
  }

  /** Whether this is the thread's descriptor, and an attempt that stays empty would do nothing. */
  boolean canDeferAttempt() {
    return Engines.CURRENT.isPartitioned()
        && handle != null
        && !dirty
        && extended == null
        && !Modes.hasListener();
  }

  /** Starts an attempt, which need not succeed if it has a {@code control}. */
  @Probe(Probe.Point.ATTEMPT_BEGINS)
  void startAttempt(Class<?> site, @Nullable SpeculationControl control) {
    boolean isRerun = dirty;
    if (isRerun) {
      if (resumesAttempt) {
        resumesAttempt = false;
        active = true;
        return;
      }
      finishLastAttempt(control == null);
    }
    Descriptors.markBusy(this);
    dirty = true;
    committed = false;
    if (control != null) {
      slowPath = true;
      speculation = control;
      control.transaction = this;
    } else if (Modes.hasListener()) {
      slowPath = true;
    }
    protocol.begin(site);
    active = true;
    inCells = partitioned && parent == null && !slowPath && !isRerun;
  }

  /** Has the protocol let go of the attempt. The logs stay as they are. */
  @Probe(Probe.Point.ATTEMPT_ENDS)
  void end() {
    inCells = false;
    if (orphaned) {
      newProtocol();
      orphaned = false;
      OrphanedAttempts.release();
    }
    try {
      protocol.end(abortCause);
    } catch (StackOverflowError noRoom) {
      synchronized (OrphanedAttempts.MONITOR) {
        try {
          throw noRoom;
        } finally { // see MONITOR
          protocol.nextOrphan = OrphanedAttempts.first;
          OrphanedAttempts.first = protocol;
          orphaned = true;
        }
      }
    }
  }

  /** As {@link #finishAttempt}, after a commit from the cells that has left nothing else to do. */
  @Probe(Probe.Point.ATTEMPT_ENDS)
  void finishInCells() {
    dirty = false;
  }

  /** Cleans up after an attempt. The caller has cleared {@link #active}. */
  void finishAttempt() {
    end();
    reads.clear();
    writes.clear();
    if (intents != null) {
      intents = null;
    }
    if (slowPath) {
      leaveSlowPath();
    }
    dirty = false;
  }

  /** Tells a flight recording of an aborted attempt that has ended, and will be run again. */
  void openTrace() {
    try {
      closeTrace();
      if (Flight.isOn()) {
        trace = ConflictTrace.open(this, blamed - 1);
      }
    } catch (StackOverflowError noRoom) {
      // The event is dropped.
    }
  }

  /** Opaque stores cannot be optimized away, so the JIT must keep the loads behind the result. */
  void consume(@Nullable Object scoutResult) {
    SINK.setOpaque(this, scoutResult);
    SINK.setOpaque(this, (Object) null);
  }

  private void leaveSlowPath() {
    if (speculation != null) {
      speculation.end(committed, abortCause);
    }
    if (snapshot != null) {
      snapshot.close();
      snapshot = null;
    }
    abortCause = null;
    rollbackWrites = -1;
    speculation = null;
    uncounted = false;
    mayWake = false;
    commitWaitNanos = NO_LIMIT;
    slowPath = false;
    if (OBSERVABLE) {
      blamed = 0;
      closeTrace();
    }
  }

  /** Cleans up before an attempt, and hands it the last one's trace if it is a rerun. */
  private void finishLastAttempt(boolean mayBeRerun) {
    ConflictTrace open = OBSERVABLE ? trace : null;
    if (open != null) {
      trace = null;
    }
    finishAttempt();
    if (open != null && mayBeRerun) {
      trace = open;
    }
    slowPath = trace != null || guard.coversEveryRead();
  }

  private void closeTrace() {
    ConflictTrace open = trace;
    if (open != null) {
      trace = null;
      open.close();
    }
  }
}
