package io.txsync.bench;

/** One row of the report: our result against a peer's. The sides may differ in anything. */
record Comparison(
    String name,
    Measurement ours,
    String peerName,
    Measurement peer,
    Target target,
    Metric metric) {
  static final double NO_TARGET = 0;

  Comparison(String name, Measurement ours, String peerName, Measurement peer, Target target) {
    this(name, ours, peerName, peer, target, Metric.THROUGHPUT);
  }

  /** Makes a row whose target is the least ratio to aim for, or {@link #NO_TARGET}. */
  Comparison(String name, Measurement ours, String peerName, Measurement peer, double least) {
    this(name, ours, peerName, peer, Target.atLeast(least));
  }
}
