package io.txsync.htm.sim.hybrid;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.line.HardwareTransaction;
import io.txsync.internal.StackRoom;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.engine.WriteLog;
import io.txsync.stm.orec.Referee;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs each attempt in hardware, or hands it to a software protocol. A subclass adds the barriers
 * by which the two kinds respect each other.
 */
abstract class HybridProtocol extends Protocol {
  /** The abort code of an attempt that wants to be irrevocable. */
  static final int NEEDS_SOFTWARE = 1;

  /** The abort code of an attempt that has found a software transaction in its way. */
  static final int SOFTWARE_IN_THE_WAY = 2;

  private final HybridEngine engine;
  private final Protocol software;
  private final HardwareBudget budget;
  private final Referee referee;

  /** Set during a hardware attempt. */
  private @Nullable HardwareTransaction hardware;

  private boolean inSoftware;
  private boolean committedInHardware;

  /** Whether the thread has run other code, whose stores its hardware transaction does not see. */
  private boolean wasSuspended;

  private int lastStatus;

  HybridProtocol(TransactionContext transaction, HybridEngine engine, Protocol software) {
    super(transaction);
    this.engine = engine;
    this.software = software;
    this.budget = new HardwareBudget(engine);
    this.referee = engine.hardware.newReferee();
  }

  /** Waits for a good moment to start in hardware, or returns false to start in software. */
  boolean awaitHardwareTurn() {
    return true;
  }

  /** Whether software transactions seem to be running. */
  boolean softwareRuns() {
    return HtmStatus.code(lastStatus) == SOFTWARE_IN_THE_WAY;
  }

  /** The paper's HW_POST_BEGIN. */
  void postBegin() {}

  /** Called in hardware before each access to a cell. */
  void beforeAccess(Location location, int index, boolean isWrite) {}

  /** Called in hardware between a load and the check that the transaction is still alive. */
  void afterLoad() {}

  /** The paper's HW_PRE_COMMIT. */
  void preCommit(boolean isWriter) {}

  /** Makes the stores to metadata that {@link #preCommit} declared, as part of the commit. */
  void storeMetadata() {}

  /** Called when a hardware attempt is over, with its {@link HtmStatus}. */
  void afterHardware(int status) {}

  /** Called before a software attempt begins. */
  void enterSoftware() {}

  /** Undoes as much of {@link #enterSoftware} as was done. */
  void leaveSoftware() {}

  /**
   * A best-effort attempt is never rerun, nor should a map's function be, so they run in software.
   */
  boolean choosesHardware(Class<?> site) {
    return !transaction.isBestEffort()
        && !transaction.isFunction(site)
        && budget.allowsAttempt(site, this::softwareRuns)
        && awaitHardwareTurn();
  }

  /** Dooms an attempt whose hardware transaction has aborted, and returns the error to throw. */
  Error lost() {
    return transaction.abortInHardware();
  }

  /** The status of a hardware transaction that is given up while it is alive. */
  int reasonToEnd() {
    return 0;
  }

  @Override
  public final void begin(Class<?> site) {
    StackRoom.require(); // for ending, which has many steps
    if (choosesHardware(site)) {
      wasSuspended = false;
      hardware = engine.hardware.begin(referee);
      postBegin();
    } else {
      inSoftware = true;
      enterSoftware();
      software.begin(site);
    }
  }

  @Override
  public final long loadBits(Location location, int index) {
    if (inSoftware) {
      return software.loadBits(location, index);
    }
    beforeAccess(location, index, false);
    track(location, index, false);
    long bits = RawMemory.loadBits(location, index);
    afterLoad();
    validate();
    return bits;
  }

  @Override
  public final @Nullable Object loadRef(Location location, int index) {
    if (inSoftware) {
      return software.loadRef(location, index);
    }
    beforeAccess(location, index, false);
    track(location, index, false);
    Object ref = RawMemory.loadRef(location, index);
    afterLoad();
    validate();
    return ref;
  }

  @Override
  public final void beforeWrite(Location location, int index) {
    if (inSoftware) {
      software.beforeWrite(location, index);
    } else {
      beforeAccess(location, index, true);
      track(location, index, true);
    }
  }

  /**
   * An irrevocable attempt is in software, and by the end of {@link #preCommit} whatever it does to
   * matter aborts this one. So it is enough to look for one then.
   */
  @Override
  public final void commit() {
    if (inSoftware) {
      software.commit();
      return;
    }
    WriteLog writes = transaction.writeLog();
    wasSuspended &= writes.size() != 0; // a reader takes effect at its last read
    preCommit(writes.size() != 0);
    if (writes.size() != 0) {
      checkOwnStores();
      transaction.abortIfShutOut();
    }
    Runnable stores =
        () -> {
          writes.copyToMemory();
          storeMetadata();
        };
    if (!hardware().commit(stores)) {
      throw lost();
    }
    committedInHardware = true;
    transaction.countHardwareCommit();
  }

  @Override
  public final void excludeWriters() {
    if (!inSoftware) {
      throw abortHardware(NEEDS_SOFTWARE);
    }
    software.excludeWriters();
  }

  @Override
  public final void validate() {
    if (inSoftware) {
      software.validate();
      return;
    }
    checkOwnStores(); // first, since another thread could have put an old value back
    if (!hardware().isAlive()) {
      throw lost();
    }
  }

  /** Aborts if this thread, during a suspension, has overwritten what the attempt had read. */
  private void checkOwnStores() {
    if (wasSuspended) {
      if (!transaction.readLog().matchesMemory()) {
        throw transaction.abort();
      }
      wasSuspended = false;
    }
  }

  @Override
  public final void suspend() {
    if (inSoftware) {
      software.suspend();
    } else {
      wasSuspended = true;
    }
  }

  @Override
  public final void end(@Nullable Event abortCause) {
    if (hardware != null) {
      hardware.abort(reasonToEnd());
      hardware.end(committedInHardware);
      lastStatus = committedInHardware ? HtmStatus.COMMITTED : hardware.status();
      if (hardware.wasPreempted()) {
        budget.giveUp(); // a second try would only push out another
      }
      hardware = null;
      afterHardware(lastStatus);
      if (abortCause == Event.HARDWARE_ABORT) {
        budget.aborted(lastStatus);
      }
    } else if (inSoftware) {
      software.end(abortCause);
      leaveSoftware();
      inSoftware = false;
    }
    if (abortCause != Event.HARDWARE_ABORT
        && abortCause != Event.CONFLICT
        && abortCause != Event.SHUT_OUT) {
      budget.reset(committedInHardware);
      committedInHardware = false;
    }
  }

  final HardwareTransaction hardware() {
    return Objects.requireNonNull(hardware);
  }

  /** Loads metadata transactionally, so that any later change to it aborts the attempt. */
  final long subscribe(Location location, int index) {
    track(location, index, false);
    long word = RawMemory.loadBits(location, index);
    validate();
    return word;
  }

  final long subscribe(Word word) {
    return subscribe(word.location(), Word.INDEX);
  }

  final void track(Location location, int index, boolean isWrite) {
    if (!hardware().access(location, index, isWrite)) {
      throw lost();
    }
  }

  /** Aborts explicitly, and returns the error to throw. */
  final Error abortHardware(int code) {
    hardware().abort(HtmStatus.explicit(code));
    return lost();
  }
}
