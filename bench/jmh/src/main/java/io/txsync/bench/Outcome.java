package io.txsync.bench;

import java.util.List;

/** A comparison with every pair of forks that measured it. */
record Outcome(Comparison comparison, List<Pair> pairs) {
  Estimate estimate() {
    return Estimate.of(pairs.stream().mapToDouble(comparison.metric()::ratioOf).toArray());
  }

  Result result() {
    Estimate estimate = estimate();
    Target target = comparison.target();
    return new Result(comparison.name(), estimate, target, target.judge(estimate));
  }

  List<Score> ours() {
    return pairs.stream().map(Pair::ours).toList();
  }

  List<Score> peer() {
    return pairs.stream().map(Pair::peer).toList();
  }
}
