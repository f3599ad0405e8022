package io.txsync.stm;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;

/** A transaction that has lost until it got priority, and now stands still in its body. */
public final class Starving implements AutoCloseable {
  private final Gate gate = new Gate();
  private final Worker<Void> worker;

  private Starving(Runnable read, Runnable overwrite, Runnable whenStarving) throws Exception {
    worker =
        Worker.run(
            () ->
                starve(
                    read,
                    overwrite,
                    () -> {
                      whenStarving.run();
                      gate.pass();
                    }));
    gate.awaitArrivals(1);
  }

  /** Its priority lasts until it is closed. */
  public static Starving withEndlessLease(Runnable read, Runnable overwrite) throws Exception {
    return new Starving(read, overwrite, Internals::prolongPriority);
  }

  /** Its priority lasts as long as the library sees fit. */
  static Starving withOrdinaryLease(Runnable read, Runnable overwrite) throws Exception {
    return new Starving(read, overwrite, () -> {});
  }

  /** Runs a transaction whose read another thread overwrites until it has priority. */
  static void starve(Runnable read, Runnable overwrite, Runnable whenStarving) {
    TxInt own = new TxInt(0);
    Stm.atomic(
        () -> {
          read.run();
          own.set(1); // a writer has to validate as it commits
          if (Internals.hasPriority()) {
            whenStarving.run();
          } else {
            Others.run(overwrite);
          }
        });
  }

  /** Lets the transaction go on, and waits for its commit. */
  @Override
  public void close() {
    gate.open();
    try {
      worker.join();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
