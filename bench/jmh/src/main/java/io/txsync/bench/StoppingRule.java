package io.txsync.bench;

import java.time.Duration;

/** Decides when a row has had enough pairs. No rule looks at the target, to favour no verdict. */
interface StoppingRule {
  double PRECISION = 0.05;

  boolean isDone(Outcome soFar, Duration elapsed);

  static StoppingRule afterPairs(int count) {
    return (soFar, elapsed) -> soFar.pairs().size() >= count;
  }

  /**
   * Stops when the interval is within {@link #PRECISION}, or when another pair of average length
   * would overrun the budget; but not before there is an interval.
   */
  static StoppingRule whenPreciseOrAfter(Duration budget) {
    return (soFar, elapsed) -> {
      int pairs = soFar.pairs().size();
      return pairs >= Estimate.FEWEST_FOR_AN_INTERVAL
          && (soFar.estimate().isWithin(PRECISION)
              || elapsed.plus(elapsed.dividedBy(pairs)).compareTo(budget) > 0);
    };
  }
}
