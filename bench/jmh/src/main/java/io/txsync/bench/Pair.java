package io.txsync.bench;

/** The scores of two forks that took turns. Pairs are independent of each other; rounds are not. */
record Pair(Score ours, Score peer) {
  double ratio() {
    return ours.throughput() / peer.throughput();
  }
}
