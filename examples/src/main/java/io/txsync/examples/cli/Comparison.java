package io.txsync.examples.cli;

import java.util.Arrays;

/** The median time of a trial on each side. */
record Comparison(long jdkNanos, long ourNanos) {
  /** The first round compiles each side, and the second recompiles what the other one upset. */
  private static final int WARM_UP_ROUNDS = 2;

  /** Odd, so that the median is a real round; three of them may be disturbed. */
  private static final int MEASURED_ROUNDS = 7;

  /** Runs {@code trial} on both sides in turn, and calls {@code progress} after each round. */
  static Comparison of(Trial trial, Swaps ours, Runnable progress)
      throws WrongResultException, InterruptedException {
    Swaps[] sides = {Swaps.JDK, ours};
    long[][] nanos = new long[sides.length][WARM_UP_ROUNDS + MEASURED_ROUNDS];
    for (int round = 0; round < WARM_UP_ROUNDS + MEASURED_ROUNDS; round++) {
      for (int turn = 0; turn < sides.length; turn++) {
        int side = (round + turn) % sides.length; // neither always inherits the other's cache
        nanos[side][round] = run(trial, sides[side]);
      }
      progress.run();
    }
    return new Comparison(medianAfterWarmUp(nanos[0]), medianAfterWarmUp(nanos[1]));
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

  private static long medianAfterWarmUp(long[] nanos) {
    Arrays.sort(nanos, WARM_UP_ROUNDS, nanos.length);
    return nanos[WARM_UP_ROUNDS + MEASURED_ROUNDS / 2];
  }
}
