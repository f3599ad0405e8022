package io.txsync.htm.sim.machine;

/** Unwinds a core once the run has failed. Every later hook throws it again. */
final class Halt extends Error {
  private static final long serialVersionUID = 1L;

  Halt() {
    super("the simulation has ended; let this error propagate", null, false, false);
  }
}
