package io.txsync.examples.cli;

import java.util.concurrent.CyclicBarrier;

/** Sides with one broken part, which the commands' checks have to catch. */
final class Faults {
  private Faults() {}

  static Swaps barrierThatNeverWaits() {
    return new Swaps(
        "a fault",
        Swaps.JDK.lock(),
        parties ->
            new CyclicBarrier(parties) {
              @Override
              public int await() {
                return 0;
              }
            });
  }
}
