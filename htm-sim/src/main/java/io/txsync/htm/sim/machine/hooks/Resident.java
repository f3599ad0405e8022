package io.txsync.htm.sim.machine.hooks;

import org.jspecify.annotations.Nullable;

/** Takes {@code Object}'s place above each rewritten class, to find its cache line quickly. */
public class Resident {
  /** The simulator's, under names that no subclass will have. */
  public @Nullable Object simulatedLine;

  public int simulatedIdentity;

  /** Tells the simulator of the allocation. */
  @SuppressWarnings("this-escape")
  public Resident() {
    Hooks.allocated(this);
  }

  @Override
  public int hashCode() {
    return Substitutes.identityHashCode(this);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }
}
