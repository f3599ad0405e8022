package io.txsync.bench;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A comparison with both sides' scores, in the order in which the forks ran. */
record Outcome(Comparison comparison, List<Score> ours, List<Score> peer) {
  /** The ratio of the median throughputs. */
  double ratio() {
    return median(ours, Score::throughput) / median(peer, Score::throughput);
  }

  /** The ratios of the rounds. */
  DoubleSummaryStatistics range() {
    return IntStream.range(0, ours.size())
        .mapToDouble(i -> ours.get(i).throughput() / peer.get(i).throughput())
        .summaryStatistics();
  }

  static double median(List<Score> scores, ToDoubleFunction<Score> figure) {
    double[] sorted = scores.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
