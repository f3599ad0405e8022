package io.txsync.examples.cli;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** The median time of a trial on each side. */
record Comparison(long jdkNanos, long ourNanos) {
  /** The first round compiles each side, and the second recompiles what the other one upset. */
  private static final int WARM_UP_ROUNDS = 2;

  /** Odd, so that the median is a real round; three of them may be disturbed. */
  private static final int MAX_TIMED_ROUNDS = 7;

  /** The fewest whose median survives one disturbed round. */
  private static final int MIN_TIMED_ROUNDS = 3;

  /** After this, no round above the minimum starts: seven comparisons have to fit in a minute. */
  private static final long BUDGET_NANOS = TimeUnit.SECONDS.toNanos(6);

  /** Runs {@code trial} on both sides in turn, and calls {@code progress} after each round. */
  static Comparison of(Trial trial, Swaps ours, Runnable progress)
      throws WrongResultException, InterruptedException {
    Swaps[] sides = {Swaps.JDK, ours};
    long[][] nanos = new long[sides.length][WARM_UP_ROUNDS + MAX_TIMED_ROUNDS];
    long start = System.nanoTime();
    int round = 0;
    while (needsMore(round - WARM_UP_ROUNDS, System.nanoTime() - start)) {
      for (int turn = 0; turn < sides.length; turn++) {
        int side = (round + turn) % sides.length; // neither always inherits the other's cache
        nanos[side][round] = run(trial, sides[side]);
      }
      round++;
      progress.run();
    }
    return new Comparison(timedMedian(nanos[0], round), timedMedian(nanos[1], round));
  }

  /** Returns how many times as fast as the JDK our side is. */
  double ratio() {
    return (double) jdkNanos / Math.max(ourNanos, 1);
  }

  private static long run(Trial trial, Swaps side)
      throws WrongResultException, InterruptedException {
    try {
      return trial.run(side);
    } catch (WrongResultException e) {
      throw new WrongResultException("with " + side.name(), e);
    }
  }

  private static boolean needsMore(int timedRounds, long elapsedNanos) {
    return timedRounds < (elapsedNanos < BUDGET_NANOS ? MAX_TIMED_ROUNDS : MIN_TIMED_ROUNDS);
  }

  private static long timedMedian(long[] nanos, int rounds) {
    long[] timed = Arrays.stream(nanos, WARM_UP_ROUNDS, rounds).sorted().toArray();
    return (timed[(timed.length - 1) / 2] + timed[timed.length / 2]) / 2;
  }
}
