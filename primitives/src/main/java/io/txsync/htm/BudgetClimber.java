package io.txsync.htm;

import java.util.random.RandomGenerator;

/** TUNER's hill-climb over the number of attempts, with the authors' thresholds. */
final class BudgetClimber {
  private static final int MAX_ATTEMPTS = 16;

  /** The authors step on every sample. One execution's time varies far more than 5% here. */
  private static final int SAMPLES_PER_STEP = 16;

  /** A sample beyond this many times the last mean shows a preemption, and is cut down to it. */
  private static final int OUTLIER = 16;

  private static final double NOTICEABLE = 0.05;
  private static final double DRASTIC = 0.4;
  private static final double JUMP_CHANCE = 0.01;

  /**
   * Most budgets behave alike, and a climb on that plateau would never find out that a single
   * attempt is better. So after this many steps it tries that, which costs a few percent if it is
   * not.
   */
  private static final int STEPS_UNTIL_PROBE = 16;

  private final RandomGenerator random;
  private int attempts = Budget.USUAL_ATTEMPTS;
  private int direction = -1;
  private int stepsSinceProbe;

  /** The budget to go back to, during a probe; otherwise 0. */
  private int beforeProbe;

  private int samples;
  private double totalNanos;
  private double lastMean = Double.POSITIVE_INFINITY;
  private int bestAttempts = attempts;
  private double bestMean = Double.POSITIVE_INFINITY;

  BudgetClimber(RandomGenerator random) {
    this.random = random;
  }

  /**
   * Notes the time that executions are taking, and returns the number of attempts to make from now
   * on.
   */
  int record(long nanos) {
    totalNanos += Math.min((double) nanos, OUTLIER * lastMean);
    if (++samples == SAMPLES_PER_STEP) {
      step(totalNanos / samples);
      samples = 0;
      totalNanos = 0;
    }
    return attempts;
  }

  private void step(double mean) {
    int probedFrom = beforeProbe;
    beforeProbe = 0;
    if (probedFrom != 0 && mean > lastMean * (1 - NOTICEABLE)) {
      attempts = probedFrom;
      return;
    }
    if (mean < bestMean || attempts == bestAttempts) {
      bestAttempts = attempts; // a record that no longer holds is corrected on the next visit
      bestMean = mean;
    }
    if (random.nextDouble() < JUMP_CHANCE) {
      attempts = 1 + random.nextInt(MAX_ATTEMPTS);
    } else if (attempts > 1 && ++stepsSinceProbe > STEPS_UNTIL_PROBE) {
      stepsSinceProbe = 0;
      beforeProbe = attempts;
      attempts = 1;
    } else if (mean > bestMean * (1 + DRASTIC)) {
      direction = Integer.signum(bestAttempts - attempts);
      attempts = bestAttempts;
    } else if (mean < lastMean * (1 - NOTICEABLE)) {
      move();
    } else if (mean > lastMean * (1 + NOTICEABLE)) {
      direction = -direction;
      move();
    }
    lastMean = mean;
  }

  private void move() {
    attempts = Math.max(1, Math.min(attempts + direction, MAX_ATTEMPTS));
  }
}
