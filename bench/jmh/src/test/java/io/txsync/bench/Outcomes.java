package io.txsync.bench;

import java.util.Collections;
import java.util.stream.DoubleStream;

/** Makes up outcomes, in which the peer's throughput is always 2. */
final class Outcomes {
  private Outcomes() {}

  static Outcome withRatios(double... ratios) {
    Measurement any = Catalog.all().get(0).ours();
    return new Outcome(
        new Comparison("a", any, "Peer", any, 1.5),
        DoubleStream.of(ratios).mapToObj(Outcomes::pair).toList());
  }

  static Pair pair(double ratio) {
    return new Pair(score(2 * ratio), score(2));
  }

  private static Score score(double throughput) {
    return new Score(throughput, Collections.nCopies(6, 10 * throughput));
  }
}
