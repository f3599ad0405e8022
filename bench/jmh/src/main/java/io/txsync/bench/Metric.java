package io.txsync.bench;

import io.txsync.bench.workloads.CostProfiler;

/** What a row compares. Either way, a ratio above 1 is in our favour. */
enum Metric {
  /** Ours over the peer's. */
  THROUGHPUT,
  /** The peer's over ours. */
  LONGEST_WAIT;

  double ratioOf(Pair pair) {
    return switch (this) {
      case THROUGHPUT -> pair.ratio();
      case LONGEST_WAIT -> longestWait(pair.peer()) / longestWait(pair.ours());
    };
  }

  private static double longestWait(Score score) {
    return score.costs().get(CostProfiler.LABELS.indexOf("max"));
  }
}
