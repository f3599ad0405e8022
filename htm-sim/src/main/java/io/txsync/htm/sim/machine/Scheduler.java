package io.txsync.htm.sim.machine;

import java.util.PriorityQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs one core's thread at a time: the one whose clock is furthest behind. All of a run's state is
 * plain, and passes from thread to thread with the volatile {@link #running}.
 */
final class Scheduler {
  private final Run run;

  private final PriorityQueue<Processor> ready =
      new PriorityQueue<>(
          (a, b) -> a.readyAt != b.readyAt ? Long.compare(a.readyAt, b.readyAt) : a.id - b.id);

  private volatile @Nullable Processor running;

  /** Only for the watchdog, which may read it stale. */
  private long switches;

  /** The earliest time at which another core is to run, or the run is in a livelock. */
  long horizon;

  Scheduler(Run run) {
    this.run = run;
  }

  @Nullable Processor running() {
    return running;
  }

  long switches() {
    return switches;
  }

  /** Queues a core, or moves one that is queued, to run at {@code time}. */
  void schedule(Processor processor, long time) {
    if (processor.queued) {
      ready.remove(processor);
    }
    processor.queued = true;
    processor.readyAt = time;
    ready.add(processor);
    horizon = Math.min(horizon, time);
  }

  /**
   * Lets others run until it is the caller's turn, for which it must have been queued or will be.
   */
  void switchFrom(Processor processor) {
    dispatch();
    awaitTurn(processor);
  }

  /** Starts the next core, or ends the run. */
  void dispatch() {
    Processor next = ready.poll();
    if (next == null) {
      run.nobodyIsReady();
    } else if (next.readyAt > run.meter.deadline()) {
      run.livelock();
    } else {
      next.queued = false;
      Processor after = ready.peek();
      horizon = Math.min(after == null ? Long.MAX_VALUE : after.readyAt, run.meter.deadline());
      switches++;
      running = next;
      if (next != Thread.currentThread()) {
        LockSupport.unpark(next);
      }
    }
  }

  /** Throws {@link Halt} if the run fails first. */
  void awaitTurn(Processor processor) {
    while (running != processor || run.hasFailed()) {
      if (run.hasFailed()) {
        throw processor.halt();
      }
      LockSupport.park(this);
    }
  }
}
