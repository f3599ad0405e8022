package io.txsync.internal;

import java.util.function.LongSupplier;

/**
 * Finds out by experiment whether scouts make one lock, or one call site, faster.
 *
 * <pre>
 * TERM       the better way so far, for a number of epochs
 * REFERENCE  the same for one more, whose throughput is measured
 * SETTLING   the other way, until the threads have adapted to it
 * TRIAL      the other way, measured
 * </pre>
 *
 * <p>The verdict follows a moving average of the two rates' ratio, so one epoch that a preemption
 * or a collection has spoiled does not overturn it. A trial that confirms the verdict doubles the
 * term, and one that does not is repeated at once. An epoch in which nobody waited calls off any
 * trial, and suspends the experiment until somebody does.
 *
 * <p>Throughput is the measure, and not a scout's own duration, because it also shows what scouts
 * cost: sections that alternate between cores pull each other's cache lines away.
 *
 * <p>Guarded by a lock, except for {@link #isOn}; the results may be read racily, for a report.
 * Between looks at the clock nothing here is written, so every core keeps its copy.
 */
public final class ThroughputTuner {
  /** Two time slices or more, so that threads which share a core all have their turn. */
  private static final long EPOCH_NANOS = 8_000_000;

  /** Long enough for parked threads to be woken and get going. */
  private static final long SETTLING_NANOS = 2_000_000;

  /**
   * An epoch that was on course, and then overshoots to this, has spanned an idle time or a
   * collection. That is left out of its rate. A preempted holder, which scouts can cause, is not.
   */
  private static final long MIN_PAUSE_NANOS = 4 * EPOCH_NANOS;

  /** Trials then take 3% of the time at most, and a change is noticed within half a second. */
  private static final int MAX_TERM_EPOCHS = 40;

  /** The weight of the latest trial. Some ten in a row overturn the firmest verdict. */
  private static final double WEIGHT = 0.25;

  /** No single trial counts for more than this factor, as a pause can make it look like any. */
  private static final double MAX_LOG_GAIN = Math.log(4);

  /** Scouts spend processor time, so a tie goes against them. */
  private static final double REQUIRED_LOG_GAIN = Math.log(1.03);

  /** A way that is this slow while it settles has lost, and is spared the cost of a trial. */
  private static final double HOPELESS_SHARE = 0.5;

  /**
   * Interpreted scouts lose, and would then never run often enough to be compiled. So the first
   * term goes on for this many ticks, several times the JIT's threshold, or else is as long as any.
   */
  private static final int WARM_UP_TICKS = 100_000;

  /** For the same reason, settling takes so many ticks, or else an epoch and never ends a trial. */
  private static final int SETTLING_TICKS = 4_096;

  /** The fewest ticks in an epoch, two to an acquisition: fewer would make no rate. */
  private static final int MIN_STRIDE = 32;

  // Not an enum, whose first use might find no stack for its initializer.
  private static final byte TERM = 0;
  private static final byte REFERENCE = 1;
  private static final byte SETTLING = 2;
  private static final byte TRIAL = 3;

  /** Linked now, since a tuner is made by a lock's holder, which may have no stack for that. */
  private static final LongSupplier SYSTEM_CLOCK = System::nanoTime;

  private final LongSupplier nanoClock;

  /** Whether threads scout in this epoch. It starts on, since a scout is there for a reason. */
  private volatile boolean on = true;

  private boolean contended;
  private boolean waitedInEpoch;
  private boolean pausedInEpoch;
  private long epochStartNanos;
  private int epochStartTicks;

  /** How far into the epoch, in ticks, the clock is read next. */
  private int nextClockRead;

  /** How far into the epoch, in nanoseconds, it was last read, or 0. */
  private int lastClockRead;

  private byte phase = TERM;
  private int termEpochs = 1;
  private int epochsLeft = MAX_TERM_EPOCHS;
  private int warmUpTicksLeft = WARM_UP_TICKS;
  private double referenceRate;

  /** The moving average of the logarithm of the rate with scouts over that without. */
  private double logGain = Double.NaN;

  private long contendedNanos;

  /** Creates a tuner that has measured nothing. */
  public ThroughputTuner(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
  }

  /** Creates one that is timed by {@link System#nanoTime}. */
  public static ThroughputTuner onSystemClock() {
    return new ThroughputTuner(SYSTEM_CLOCK);
  }

  /** Whether threads should scout now, which in a trial is the reverse of the verdict. */
  public boolean isOn() {
    return on;
  }

  /** Whether anybody has waited lately. */
  public boolean isContended() {
    return contended;
  }

  /** The verdict: whether scouts pay. */
  public boolean pays() {
    return Double.isNaN(logGain) || logGain > REQUIRED_LOG_GAIN;
  }

  /** The throughput with scouts over that without, or NaN before the first trial. */
  public double gain() {
    return Math.exp(logGain);
  }

  /** For how long, in all, threads have been waiting often enough to be measured. */
  public long contendedNanos() {
    return contendedNanos;
  }

  /**
   * Notes an acquisition, and tells whether an epoch began or ended.
   *
   * @param ticks a counter that advances by two for each acquisition, and may wrap or fall back
   */
  public boolean record(int ticks, boolean waited) {
    if (!contended) {
      if (waited) {
        startEpoch(ticks, nanoClock.getAsLong());
        contended = true;
      }
      return waited;
    }
    if (waited && !waitedInEpoch) {
      waitedInEpoch = true;
    }
    int elapsedTicks = ticks - epochStartTicks;
    if (elapsedTicks < 0) { // a racy count has fallen, or the epoch is too old to mean anything
      startEpoch(ticks, nanoClock.getAsLong());
      return true;
    }
    return elapsedTicks >= nextClockRead && readClock(ticks, elapsedTicks);
  }

  /**
   * Skips all but the last epoch of a term without scouts, for a caller to whom counting is itself
   * a cost. Returns the nanoseconds skipped, in which it should not call {@link #record}, or 0.
   */
  public long rest() {
    if (on || !contended || phase != TERM || epochsLeft == 1) {
      return 0;
    }
    long nanos = (epochsLeft - 1) * EPOCH_NANOS;
    epochsLeft = 1;
    contendedNanos += nanos;
    contended = false; // so the next wait starts an epoch afresh
    return nanos;
  }

  private boolean readClock(int ticks, int elapsedTicks) {
    long now = nanoClock.getAsLong();
    if (lastClockRead > 0 && !pausedInEpoch && now - epochStartNanos > MIN_PAUSE_NANOS) {
      pausedInEpoch = true; // only once, since the lock may have become this slow for good
      long atItsPace = lastClockRead * 5L / 4 * elapsedTicks / nextClockRead;
      epochStartNanos = now - Math.min(atItsPace, now - epochStartNanos);
    }
    long elapsedNanos = now - epochStartNanos;
    boolean isShort = phase == SETTLING && elapsedTicks >= SETTLING_TICKS;
    if (elapsedNanos < (isShort ? SETTLING_NANOS : EPOCH_NANOS)) {
      nextClockRead = elapsedTicks + elapsedTicks / 4; // overshoots by a quarter at most
      lastClockRead = (int) elapsedNanos;
      return false;
    }
    // A barging thread may keep a waiter from being recorded for all of the short epoch.
    contended = waitedInEpoch || isShort;
    if (contended) {
      contendedNanos += Math.min(elapsedNanos, 2 * EPOCH_NANOS); // a longer one was mostly idle
      endEpoch(elapsedTicks, (double) elapsedTicks / elapsedNanos);
      startEpoch(ticks, now);
    } else if (phase != TERM) {
      startTerm(termEpochs); // or stray waits, which never make a verdict, would keep a trial going
    }
    return true;
  }

  private void startEpoch(int ticks, long now) {
    epochStartTicks = ticks;
    epochStartNanos = now;
    nextClockRead = MIN_STRIDE;
    lastClockRead = 0;
    pausedInEpoch = false;
    waitedInEpoch = false;
  }

  private void endEpoch(int ticks, double rate) {
    if (phase == TERM) {
      boolean hasWarmedUp = warmUpTicksLeft > 0 && ticks >= warmUpTicksLeft;
      epochsLeft = hasWarmedUp ? 0 : epochsLeft - 1;
      warmUpTicksLeft = epochsLeft > 0 ? Math.max(warmUpTicksLeft - ticks, 0) : 0;
      phase = epochsLeft > 0 ? TERM : REFERENCE;
    } else if (phase == REFERENCE) {
      referenceRate = rate;
      phase = SETTLING;
      on = !pays();
    } else if (phase == SETTLING
        && (ticks < SETTLING_TICKS || rate >= HOPELESS_SHARE * referenceRate)) {
      phase = TRIAL;
    } else {
      judge(Math.log(on ? rate / referenceRate : referenceRate / rate));
    }
  }

  private void judge(double measured) {
    double latest = Math.max(-MAX_LOG_GAIN, Math.min(measured, MAX_LOG_GAIN));
    boolean paid = pays();
    logGain = Double.isNaN(logGain) ? WEIGHT * latest : logGain + WEIGHT * (latest - logGain);
    boolean confirms = pays() == paid && (latest > REQUIRED_LOG_GAIN) == paid;
    termEpochs = confirms ? Math.min(2 * termEpochs, MAX_TERM_EPOCHS) : Math.max(termEpochs / 2, 1);
    startTerm(confirms ? termEpochs : 1);
  }

  private void startTerm(int epochs) {
    phase = TERM;
    epochsLeft = epochs;
    on = pays();
  }
}
