package io.txsync.internal;

import java.util.function.LongSupplier;

/**
 * Finds out by experiment whether a technique, such as scouting, makes one lock faster.
 *
 * <p>Time is cut into epochs. The better way so far, with the technique or without, runs for a term
 * of several epochs; then the other is tried for one. A trial that loses adds to the confidence in
 * the current way, and each step of confidence doubles the term. A trial that wins halves the
 * confidence, and takes over only if none was left, so one epoch that a preemption or a GC pause
 * has spoiled changes nothing. An epoch in which nobody waited calls off any trial, and suspends
 * the experiment until somebody does. A caller that records only its waits has longer epochs, and
 * none of that kind.
 *
 * <p>Throughput is the measure, and not, say, a scout's own duration, because it also shows what
 * the technique costs: sections that alternate between cores pull each other's cache lines away.
 *
 * <p>Guarded by a lock, except for {@link #isOn}. Between epochs nothing here is written, so every
 * core keeps its copy.
 */
public final class ThroughputTuner {
  /** Long enough for a second thread to be woken and get going; a trial costs this at most. */
  private static final long SCOUT_EPOCH_NANOS = 2_000_000;

  /** The term while there is no confidence: a wrong first verdict stands only this long. */
  private static final int MIN_TERM_EPOCHS = 2;

  /** Trials then take under 1% of the time, and a change of workload is followed in 250 epochs. */
  private static final int MAX_CONFIDENCE = 6;

  /** The technique spends processor time or latency, so a tie goes against it. */
  private static final double REQUIRED_GAIN = 1.05;

  /** The fewest ticks in an epoch, two to an acquisition: fewer would make no rate. */
  private static final int MIN_STRIDE = 32;

  /** What {@link #rest} leaves of a term: enough to average out one bad epoch. */
  private static final int MEASURED_EPOCHS = 4;

  private final LongSupplier nanoClock;
  private final long epochNanos;

  /** Whether the technique is used in this epoch. */
  private volatile boolean on;

  private boolean contended;
  private boolean waitedInEpoch;
  private long epochStartNanos;
  private int epochStartTicks;

  /** How far into the epoch, in ticks, the clock is read next. */
  private int nextClockRead;

  private boolean inTrial;
  private int confidence;
  private int epochsServed;
  private int epochsRested;
  private double termRates;

  /** For scouts. Starts with them on, since the user wrote them for a reason. */
  public ThroughputTuner(LongSupplier nanoClock) {
    this(nanoClock, SCOUT_EPOCH_NANOS, true);
  }

  /** For a technique that shows its effect within {@code epochNanos}. */
  public ThroughputTuner(LongSupplier nanoClock, long epochNanos, boolean startsOn) {
    this.nanoClock = nanoClock;
    this.epochNanos = epochNanos;
    this.on = startsOn;
  }

  /** Whether threads should use the technique now. */
  public boolean isOn() {
    return on;
  }

  /** Whether anybody has waited lately. */
  public boolean isContended() {
    return contended;
  }

  /**
   * Notes an acquisition, and tells whether an epoch began or ended.
   *
   * @param ticks a counter that advances by two for each acquisition, and may wrap
   */
  public boolean record(int ticks, boolean waited) {
    if (!contended) {
      if (waited) {
        contended = true;
        startEpoch(ticks, nanoClock.getAsLong());
      }
      return waited;
    }
    if (waited && !waitedInEpoch) {
      waitedInEpoch = true;
    }
    int elapsedTicks = ticks - epochStartTicks;
    return Integer.compareUnsigned(elapsedTicks, nextClockRead) >= 0 && readClock(ticks);
  }

  /**
   * Skips most of a long term without the technique, for a caller to whom counting is itself a
   * cost. Returns the nanoseconds skipped, in which it should not call {@link #record}, or 0.
   */
  public long rest() {
    int epochs = termEpochs() - MEASURED_EPOCHS - epochsServed - epochsRested;
    if (on || inTrial || epochs <= 0) {
      return 0;
    }
    epochsRested += epochs;
    contended = false; // so the next wait starts an epoch afresh
    return epochs * epochNanos;
  }

  private int termEpochs() {
    return MIN_TERM_EPOCHS << confidence;
  }

  private boolean readClock(int ticks) {
    long now = nanoClock.getAsLong();
    long elapsedTicks = Integer.toUnsignedLong(ticks - epochStartTicks);
    long elapsedNanos = now - epochStartNanos;
    if (elapsedNanos < epochNanos) {
      nextClockRead = (int) (elapsedTicks + elapsedTicks / 2); // overshoots by half at most
      return false;
    }
    contended = waitedInEpoch;
    if (contended) {
      endEpoch((double) elapsedTicks / elapsedNanos);
      startEpoch(ticks, now);
    } else if (inTrial) {
      switchWay(); // or stray waits, which never make a verdict, would keep the way on trial
      startTerm();
    }
    return true;
  }

  private void startEpoch(int ticks, long now) {
    epochStartTicks = ticks;
    epochStartNanos = now;
    nextClockRead = MIN_STRIDE;
    waitedInEpoch = false;
  }

  private void endEpoch(double rate) {
    if (inTrial) {
      judge(rate, termRates / epochsServed);
      startTerm();
      return;
    }
    termRates += rate;
    if (++epochsServed + epochsRested >= termEpochs()) {
      inTrial = true;
      switchWay();
    }
  }

  private void startTerm() {
    inTrial = false;
    epochsServed = 0;
    epochsRested = 0;
    termRates = 0;
  }

  private void judge(double trialRate, double termRate) {
    boolean trialWins =
        on ? trialRate > termRate * REQUIRED_GAIN : trialRate * REQUIRED_GAIN >= termRate;
    if (trialWins && confidence == 0) {
      return;
    }
    confidence = trialWins ? confidence / 2 : Math.min(confidence + 1, MAX_CONFIDENCE);
    switchWay();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // only the holder writes
  private void switchWay() {
    on = !on;
  }
}
