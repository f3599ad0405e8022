package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.Probe;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.OrphanedAttempts;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.WordLog;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.log.WriteSet;
import io.txsync.stm.norec.LooseCells;
import io.txsync.stm.norec.PartitionedProtocol;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * One thread's transaction descriptor. It logs reads, buffers writes and keeps an aborted attempt
 * from going on; its {@link Protocol} detects conflicts.
 */
public final class Transaction extends TransactionContext {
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

  /** The descriptor whose {@link #delegate} this is, if any. */
  final @Nullable Transaction parent;

  /** Cleared by the first collection after this descriptor was made. */
  private final WeakReference<Object> youth = new WeakReference<>(new Object());

  Protocol protocol;

  /** The protocol's, on the partitioned engine. On the others, {@link #inCells} is never set. */
  @SuppressWarnings("NullAway.Init")
  private LooseCells cells;

  /**
   * Whether the attempt is in {@link #cells}. It is then {@link #active}, not on the {@link
   * #slowPath}, and has no {@link #intents}: whatever changes that calls {@link #useLogs} first, or
   * else ends the attempt.
   */
  boolean inCells;

  /** What {@link Descriptors} finds this by. */
  @Nullable WeakReference<Transaction> handle;

  /** Whether {@link #handle} has its slot in {@link Descriptors}, and so the slot's idle word. */
  boolean ownsIdleWord;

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

  @Nullable Object spareUpdate;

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

  /** Set while a map's function runs whose attempt has yet to start; see {@link FunctionCall}. */
  @Nullable KeyFunction<?> deferred;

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
  private int blamed;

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

  /** What watches over the attempt, if it is best-effort. */
  public @Nullable SpeculationControl speculation() {
    return speculation;
  }

  @Override
  public WordLog readLog() {
    return reads;
  }

  @Override
  public WriteLog writeLog() {
    return writes;
  }

  @Override
  public Error abort() {
    return abort(Event.CONFLICT);
  }

  @Override
  public Error abortOver(int orec) {
    boolean isCause = OBSERVABLE && abortCause == null;
    Error signal = abort();
    if (isCause) {
      blamed = orec + 1;
    }
    return signal;
  }

  @Override
  public Error abortInHardware() {
    return abort(Event.HARDWARE_ABORT);
  }

  @Override
  public void countHardwareCommit() {
    stats.count(Event.HARDWARE_COMMIT);
  }

  @Override
  public boolean isShutOut() {
    return IrrevocabilityToken.isAnotherThread();
  }

  @Override
  public void abortIfShutOut() {
    if (isShutOut()) {
      throw abort(Event.SHUT_OUT);
    }
  }

  @Override
  public void attendToAttachments() {
    slowPath = true;
    mayWake = true;
    StackRoom.require(); // for waking, which comes when the commit can no longer fail
    for (LogEntry write = writes.first(); write.isUsed(); write = write.next) {
      guard.deferAt(write.partition(), this);
    }
  }

  @Override
  public boolean areKeysFree() {
    return intents == null || WriteIntent.areClear(this);
  }

  @Override
  public void awaitKeys() {
    WriteIntent.clearAll(this);
  }

  @Override
  public long saveForSnapshots() {
    return Snapshot.saveOldValues(writes.first());
  }

  @Override
  public void deferToPriority() {
    guard.deferAt(StarvationGuard.ALL_MEMORY, this);
  }

  @Override
  public boolean hasPriority() {
    return guard.hasPriorityOverAll();
  }

  @Override
  public boolean isFunction(Class<?> site) {
    return site == FunctionCall.class;
  }

  @Override
  public boolean isBestEffort() {
    return speculation != null;
  }

  @Override
  @Probe(Probe.Point.IS_SCOUT)
  public boolean isScout() {
    return speculation != null && speculation.isScout();
  }

  @Override
  public void recordDelay(int cost) {
    if (speculation != null) {
      checkpoint(cost); // such an attempt gives up; it never holds others off
    } else {
      guard.recordDelay(cost);
    }
  }

  @Override
  public void recordConflictAt(Partition partition) {
    if (speculation == null) {
      guard.recordConflictAt(partition);
    }
  }

  long readBits(Location location, int index) {
    if (inCells) {
      LooseCells.Entry entry =
          location instanceof Location.OfBits cell ? cells.tryReadBits(cell) : null;
      if (entry != null) {
        return entry.bits;
      }
      useLogs();
    }
    if (slowPath || writes.mayHold(location, index)) {
      return SlowPath.readBits(this, location, index);
    }
    long bits = protocol.loadBits(location, index);
    reads.append(location, index, bits, null);
    return bits;
  }

  @Nullable Object readRef(Location location, int index) {
    if (inCells) {
      LooseCells.Entry entry =
          location instanceof Location.OfRef cell ? cells.tryReadRef(cell) : null;
      if (entry != null) {
        return entry.ref;
      }
      useLogs();
    }
    if (slowPath || writes.mayHold(location, index)) {
      return SlowPath.readRef(this, location, index);
    }
    Object ref = protocol.loadRef(location, index);
    reads.append(location, index, 0, ref);
    return ref;
  }

  /** As {@link Accesses#tryReadVia}. It never aborts. */
  @Nullable Object tryReadVia(Location.OfRef root, Location.OfRefs array, int index) {
    useLogs();
    return !slowPath
            && protocol instanceof PartitionedProtocol own
            && (writes.size() == 0 || !(writes.mayHold(root, 0) || writes.mayHold(array, index)))
        ? own.tryReadVia(root, array, index)
        : array;
  }

  void write(Location location, int index, long bits, @Nullable Object ref) {
    if (inCells && cells.tryWrite(location, bits, ref)) {
      return;
    }
    beforeWrite(location, index);
    if (function != null && function.foreignWrites != null) {
      function.foreignWrites.beforeWrite(this, location, index);
    }
    writes.put(location, index, bits, ref);
  }

  void add(Location location, int index, Sum sum, long amount) {
    beforeWrite(location, index);
    writes.add(location, index, sum, amount);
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
    protocol = engine.newProtocol(this);
    if (protocol instanceof PartitionedProtocol own) {
      cells = own.cells();
    }
  }

  private void beforeWrite(Location location, int index) {
    useLogs();
    if (slowPath) {
      SlowPath.beforeWrite(this, location, index);
    }
    protocol.beforeWrite(location, index);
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
    return partitioned && handle != null && !dirty && extended == null && !Modes.hasListener();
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
