package io.txsync.htm.sim.machine;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.sim.machine.Machine.Cost;
import io.txsync.htm.sim.machine.Trace.Track;
import io.txsync.htm.sim.machine.hooks.Port;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** What one core is in the middle of, for the counts and the trace. */
final class Activity implements Port.Events {
  private static final long NONE = -1;

  private final Processor processor;
  private final Deque<Long> lockStarts = new ArrayDeque<>();
  private long operationStart;
  private long attemptStart = NONE;
  private long hardwareStart;
  private @Nullable Runnable abortHardware;

  /** Whether the hardware transaction, if there is one, is a scout's. Known when that ends. */
  private boolean scouting;

  Activity(Processor processor) {
    this.processor = processor;
  }

  boolean isInHardware() {
    return abortHardware != null;
  }

  boolean isInAttempt() {
    return attemptStart != NONE;
  }

  void abortHardware() {
    if (abortHardware != null) {
      abortHardware.run();
    }
  }

  void completeOperation() {
    if (processor.id != Processor.STAGEHAND) {
      processor.run.meter.completeOperation(processor.now());
      trace(Track.OPERATIONS, "operation", operationStart);
      operationStart = processor.now();
    }
  }

  void parkedSince(long start) {
    trace(Track.WAITS, "parked", start);
  }

  @Override
  public void attemptBegins() {
    attemptStart = processor.now();
  }

  /** It is reported twice, and before the hardware transaction of the attempt ends. */
  @Override
  public void attemptEnds(boolean committed, boolean isScout) {
    if (attemptStart == NONE) {
      return;
    }
    scouting = isScout;
    if (isScout || committed || !isInHardware()) {
      count(isScout ? Count.SCOUTS : committed ? Count.COMMITS : Count.SOFTWARE_ABORTS);
    }
    if (isScout || !isInHardware()) {
      trace(Track.ATTEMPTS, isScout ? "scout" : committed ? "committed" : "aborted", attemptStart);
    }
    attemptStart = NONE;
  }

  @Override
  public void hardwareBegins(Runnable abort) {
    processor.spend(Cost.TRANSACTION);
    hardwareStart = processor.now();
    abortHardware = abort;
    scouting = false;
    processor.refreshCosts();
  }

  @Override
  public void hardwareEnds(int status) {
    abortHardware = null;
    processor.refreshCosts();
    if (!scouting) {
      count(countOf(status));
      trace(Track.ATTEMPTS, "simulated hardware: " + HtmStatus.toString(status), hardwareStart);
    }
    if (status != HtmStatus.COMMITTED) {
      processor.spend(Cost.ABORT);
    }
  }

  @Override
  public void lockTaken() {
    lockStarts.push(processor.now());
  }

  @Override
  public void lockReleased() {
    if (!lockStarts.isEmpty()) {
      trace(Track.LOCKS, "lock held", lockStarts.pop());
    }
  }

  private static Count countOf(int status) {
    if (status == HtmStatus.COMMITTED) {
      return Count.HARDWARE_COMMITS;
    }
    if (HtmStatus.has(status, HtmStatus.EXPLICIT)) {
      return Count.EXPLICIT_ABORTS;
    }
    if (HtmStatus.has(status, HtmStatus.CAPACITY)) {
      return Count.CAPACITY_ABORTS;
    }
    return HtmStatus.has(status, HtmStatus.CONFLICT) ? Count.CONFLICT_ABORTS : Count.OTHER_ABORTS;
  }

  private void count(Count what) {
    if (processor.id != Processor.STAGEHAND) {
      processor.run.meter.count(what);
    }
  }

  private void trace(Track track, String name, long start) {
    Trace trace = processor.run.trace;
    if (trace != null && processor.id != Processor.STAGEHAND) {
      trace.add(processor.id, track, name, start, processor.now());
    }
  }
}
