package io.txsync.bench;

import java.io.IOException;

/** Measures pairs of forks. */
interface Harness {
  /** Measures both sides once, each in a new JVM. */
  Pair measure(Comparison comparison, boolean oursFirst) throws IOException, InterruptedException;
}
