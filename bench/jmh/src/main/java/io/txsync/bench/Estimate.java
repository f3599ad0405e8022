package io.txsync.bench;

import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.BinomialDistribution;

/**
 * The median of independent ratios, with a confidence interval of at least 95% that assumes nothing
 * about their distribution.
 *
 * <p>Each ratio falls below the true median with a probability of one half, so the number that do
 * is binomial. The interval runs from the k-th smallest ratio to the k-th largest, for the largest
 * k that leaves at most 2.5% in each tail. Too few ratios bound nothing, and then it runs from zero
 * to infinity.
 */
record Estimate(double ratio, double low, double high) {
  /** Five ratios all fall on one side of the median one time in 16, and six one time in 32. */
  static final int FEWEST_FOR_AN_INTERVAL = 6;

  private static final double TAIL = 0.025;

  static Estimate of(double... ratios) {
    double[] sorted = DoubleStream.of(ratios).sorted().toArray();
    BinomialDistribution below = new BinomialDistribution(null, sorted.length, 0.5);
    int rank = 0;
    while (below.cumulativeProbability(rank) <= TAIL) {
      rank++;
    }
    double median = median(DoubleStream.of(sorted));
    return rank == 0
        ? new Estimate(median, 0, Double.POSITIVE_INFINITY)
        : new Estimate(median, sorted[rank - 1], sorted[sorted.length - rank]);
  }

  static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  boolean isBounded() {
    return Double.isFinite(high);
  }

  /** Whether both ends of the interval lie within this fraction of the median. */
  boolean isWithin(double fraction) {
    return low >= ratio * (1 - fraction) && high <= ratio * (1 + fraction);
  }
}
