package io.txsync.htm.sim.machine;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a {@link Simulation} measured, after its warm-up. All of it is simulated. Immutable. */
public final class Result {
  private final long cycles;
  private final Map<Count, Long> counts;

  Result(long cycles, Map<Count, Long> counts) {
    this.cycles = cycles;
    this.counts = new EnumMap<>(counts);
  }

  /** Returns the virtual time that was measured. */
  public long cycles() {
    return cycles;
  }

  /** Returns a total over all cores. */
  public long count(Count what) {
    return counts.getOrDefault(Objects.requireNonNull(what, "what"), 0L);
  }

  /** Returns the operations that all cores together completed in each thousand cycles. */
  public double operationsPerKilocycle() {
    return cycles == 0 ? 0 : 1000.0 * count(Count.OPERATIONS) / cycles;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Result result
        && cycles == result.cycles
        && counts.equals(result.counts);
  }

  @Override
  public int hashCode() {
    return Objects.hash(cycles, counts);
  }

  @Override
  public String toString() {
    return "simulated: cycles=" + cycles + ", " + counts;
  }
}
