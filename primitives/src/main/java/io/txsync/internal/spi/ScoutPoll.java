package io.txsync.internal.spi;

import java.util.function.BooleanSupplier;

/** Tells a compiled scout whether it must end, without the cost of a throw. */
public final class ScoutPoll implements BooleanSupplier {
  /** No scout can be running before the STM's runtime has set this. */
  private static volatile BooleanSupplier mustStop = () -> false;

  /** For the agent. */
  public ScoutPoll() {}

  /** Called once, by the STM's runtime, with a test of the calling thread's scout. */
  public static void install(BooleanSupplier test) {
    mustStop = test;
  }

  @Override
  public boolean getAsBoolean() {
    return mustStop.getAsBoolean();
  }
}
