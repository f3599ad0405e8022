package io.txsync.htm.sim.machine.hooks;

import java.util.Random;

/** Stands in for {@code ThreadLocalRandom}. */
public final class SeededRandom extends Random {
  private static final long serialVersionUID = 1L;

  /** For the simulator. */
  public SeededRandom(long seed) {
    super(seed);
  }

  /** Returns the calling core's. */
  public static SeededRandom current() {
    return Thread.currentThread() instanceof Port port ? port.random() : new SeededRandom(0);
  }
}
