package io.txsync.bench;

/**
 * One row of the report: our throughput over a peer's.
 *
 * @param target the least ratio that the project aims for, or {@link #NO_TARGET}
 */
record Comparison(String name, Measurement ours, String peerName, Measurement peer, double target) {
  static final double NO_TARGET = 0;
}
