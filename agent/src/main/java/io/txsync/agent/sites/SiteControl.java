package io.txsync.agent.sites;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.ThroughputTuner;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the calls at one site scout, for a lock that cannot: a monitor, or the JDK's.
 *
 * <pre>
 * mode      a call                                          until
 * WATCHING  scouts if the lock is busy, unless that loses   waits are frequent
 * SCOUTING  is counted, and scouts                          the tuner says otherwise
 * COUNTING  is counted                                      the same
 * RESTING   does nothing                                    the agent's thread says so
 * </pre>
 *
 * <p>The counts are racy, as a lost update only blurs a measurement.
 */
final class SiteControl {
  private static final MethodHandle ADMITS = Handles.of(SiteControl.class, "admits");

  private static final int WATCHING = 0;
  private static final int SCOUTING = 1;
  private static final int COUNTING = 2;
  private static final int RESTING = 3;

  /** A thousand a second. Rarer scouts cost next to nothing, and could not be measured. */
  private static final int FREQUENT_WAITS = 32;

  private static final long FREQUENT_WAITS_NANOS = 32_000_000;

  /** A power of two, at which reading the clock adds under a nanosecond to a call. */
  private static final int CALLS_PER_CLOCK_READ = 32;

  /** Adding up the counts takes their lines from the other cores. An epoch is 2 ms or more. */
  private static final long NANOS_PER_SUM = 500_000;

  /** A power of two, and enough for few running threads to share one. */
  private static final int STRIPES = 8 * Integer.highestOneBit(Threads.CORES);

  /** 128 bytes, since processors fetch lines in pairs. The first stride has the array's length. */
  private static final int STRIDE = 32;

  static {
    StackRoom.initialize(MethodHandles.lookup(), ThroughputTuner.class, Threads.class);
  }

  private final Report report;
  private final String label;
  private final AgentThread timer;

  private volatile int mode = WATCHING;

  /** Made when waits first become frequent. */
  private volatile @Nullable Experiment experiment;

  private int waits;
  private long firstWaitNanos;

  SiteControl(Report report, String label, AgentThread timer) {
    this.report = report;
    this.label = label;
    this.timer = timer;
  }

  /** {@link #admits} as {@code (Object)boolean}. */
  MethodHandle asTest(MethodHandle isBusy) {
    return MethodHandles.insertArguments(ADMITS, 0, this, isBusy);
  }

  /** Whether the calling thread is to scout before it takes {@code lock}. */
  boolean admits(MethodHandle isBusy, @Nullable Object lock) throws Throwable {
    try {
      return decide(isBusy, lock);
    } catch (VirtualMachineError noRoom) {
      return false; // the program's own code might have needed none
    }
  }

  private boolean decide(MethodHandle isBusy, @Nullable Object lock) throws Throwable {
    int now = mode;
    if (now == WATCHING) {
      return (boolean) isBusy.invokeExact(lock) && admitsWaiter();
    }
    Experiment running = now == RESTING ? null : experiment;
    if (running == null) {
      return false;
    }
    if (!running.waited && (boolean) isBusy.invokeExact(lock)) { // a look costs a cache miss
      running.waited = true;
    }
    running.count();
    return now == SCOUTING;
  }

  private boolean admitsWaiter() {
    Experiment known = experiment;
    int count = ++waits;
    if (count == 1) {
      firstWaitNanos = System.nanoTime();
    } else if (count >= FREQUENT_WAITS) {
      waits = 0;
      if (System.nanoTime() - firstWaitNanos < FREQUENT_WAITS_NANOS) {
        if (known == null) {
          known = new Experiment();
          experiment = known; // a rival's is dropped with its first epoch
        }
        known.waited = true;
        known.step();
      }
    }
    return known == null || known.tuner.isOn();
  }

  private final class Experiment {
    final ThroughputTuner tuner = ThroughputTuner.onSystemClock();

    /** Whether a call has found the lock busy in this epoch. */
    boolean waited;

    private final Verdict verdict = report.verdictOf(label);
    private final int[] calls = new int[(STRIPES + 1) * STRIDE];

    /** Guards the tuner. A thread that finds it taken has nothing to do. */
    private final AtomicBoolean stepping = new AtomicBoolean();

    private long lastSumNanos = System.nanoTime();

    void count() {
      int slot = ((Threads.id(Thread.currentThread()) & (STRIPES - 1)) + 1) * STRIDE;
      if ((++calls[slot] & (CALLS_PER_CLOCK_READ - 1)) == 0
          && System.nanoTime() - lastSumNanos >= NANOS_PER_SUM) {
        step();
      }
    }

    void step() {
      if (stepping.get() || !stepping.compareAndSet(false, true)) {
        return;
      }
      try {
        lastSumNanos = System.nanoTime();
        if (tuner.record(2 * sum(), waited)) {
          waited = false;
          verdict.measured(tuner.pays(), tuner.gain(), tuner.contendedNanos());
          enterEpoch();
        } else if (mode == WATCHING && tuner.isContended()) {
          enterEpoch(); // a call that was counted late has started an epoch during a rest
        }
      } finally {
        stepping.set(false);
      }
    }

    private void enterEpoch() {
      if (!tuner.isContended()) {
        mode = WATCHING;
        return;
      }
      long restNanos = tuner.rest();
      if (restNanos == 0) {
        mode = tuner.isOn() ? SCOUTING : COUNTING;
        return;
      }
      boolean scheduled = false;
      mode = RESTING;
      try {
        scheduled = timer.trySubmit(new EndOfRest(), restNanos);
      } finally {
        if (!scheduled) {
          mode = WATCHING;
        }
      }
    }

    private int sum() {
      int sum = 0;
      for (int slot = STRIDE; slot < calls.length; slot += STRIDE) {
        sum += calls[slot];
      }
      return sum;
    }
  }

  /** A class, since linking a lambda takes the waiter milliseconds and much stack. */
  private final class EndOfRest implements Runnable {
    @Override
    public void run() {
      mode = WATCHING;
    }
  }
}
