package io.txsync.htm.sim.machine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.util.Map;

/** Assertions about simulations, and one for the programs inside them. */
final class Checks {
  /** For a deeper search than the build has time for: {@code -Dtxsync.seeds=1000}. */
  private static final int SEEDS = Integer.getInteger("txsync.seeds", 3);

  private Checks() {}

  /** A program does without AssertJ, which each run would have to load and rewrite. */
  static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new AssertionError(complaint);
    }
  }

  static SimulationFailure failureOf(Simulation simulation) {
    SimulationFailure failure = catchThrowableOfType(SimulationFailure.class, simulation::run);
    assertThat(failure).as("the run's failure").isNotNull();
    return failure;
  }

  /** Shakes four cores. Each subject has seeds of its own, and so other rates of stalls. */
  static void assertNoSeedFails(Class<? extends Program> program, String subject) {
    Simulation.of(program)
        .arguments(Map.of("subject", subject))
        .on(Machine.broadwell(), 4)
        .seed((program.getSimpleName() + subject).hashCode())
        .shaken()
        .search(SEEDS)
        .ifPresent(
            failure -> {
              throw failure;
            });
  }
}
