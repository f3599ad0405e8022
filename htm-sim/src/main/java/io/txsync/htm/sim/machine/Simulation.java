package io.txsync.htm.sim.machine;

import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Program} on a simulated {@link Machine}. The same settings always give the same
 * outcome, on any host. Immutable; each setting returns a copy.
 *
 * <pre>{@code
 * Simulation simulation = Simulation.of(Transfers.class).on(Machine.t5440(), 128);
 * double rate = simulation.measuring(1_000, 10_000).run().operationsPerKilocycle();
 *
 * Simulation shaken = simulation.on(Machine.broadwell(), 3).shaken();
 * shaken.search(100).ifPresent(failure -> shaken.seed(failure.seed()).tracing(file).run());
 * }</pre>
 *
 * <p>Memory is sequentially consistent, so a search finds bad interleavings and not missing fences.
 */
public final class Simulation {
  /** Some 20 ms: longer than any wait that the library makes while it is healthy. */
  private static final long DEFAULT_PATIENCE = 50_000_000;

  // Each of these is set only in a copy that has not been handed out yet.
  final Class<? extends Program> program;
  Map<String, String> arguments = Map.of();
  Machine machine = Machine.broadwell();
  int cores = 2;
  long seed = 1;
  boolean shaken;
  long warmUpOperations;
  long operations = Long.MAX_VALUE;
  long maxCycles = Long.MAX_VALUE;
  long patience = DEFAULT_PATIENCE;
  @Nullable Path trace;

  private Simulation(Class<? extends Program> program) {
    this.program = program;
  }

  /** Returns a simulation of {@code program} on two cores of a Broadwell, with seed 1. */
  public static Simulation of(Class<? extends Program> program) {
    return new Simulation(Objects.requireNonNull(program, "program"));
  }

  /** Sets what the program's constructor is given. */
  public Simulation arguments(Map<String, String> newArguments) {
    Simulation copy = copy();
    copy.arguments = Collections.unmodifiableMap(new TreeMap<>(newArguments));
    return copy;
  }

  /**
   * Sets the machine, and how many of its cores run the program.
   *
   * @throws IllegalArgumentException if {@code coreCount} is not from 1 to 256
   */
  public Simulation on(Machine newMachine, int coreCount) {
    if (coreCount < 1 || coreCount > Machine.MAX_CORES) {
      throw new IllegalArgumentException(
          "cores must be from 1 to " + Machine.MAX_CORES + ", not " + coreCount);
    }
    Simulation copy = copy();
    copy.machine = Objects.requireNonNull(newMachine, "machine");
    copy.cores = coreCount;
    return copy;
  }

  /** Sets the seed of {@code ThreadLocalRandom}, identity hash codes and the cores' start times. */
  public Simulation seed(long newSeed) {
    Simulation copy = copy();
    copy.seed = newSeed;
    return copy;
  }

  /**
   * Stalls cores at random before their accesses, monitors and calls into the JDK, as interrupts
   * would, so that seeds reach rare interleavings. Times then mean nothing.
   */
  public Simulation shaken() {
    Simulation copy = copy();
    copy.shaken = true;
    return copy;
  }

  /**
   * Measures {@code measured} operations after {@code warmUp} others, and then has {@link
   * Core#isRunning} return false. By default the whole run is measured.
   *
   * @throws IllegalArgumentException if {@code warmUp} is negative, or the other is not positive
   */
  public Simulation measuring(long warmUp, long measured) {
    Simulation copy = copy();
    copy.warmUpOperations = atLeast(0, warmUp, "warmUp");
    copy.operations = atLeast(1, measured, "measured");
    return copy;
  }

  /**
   * Ends the warm-up, and then the measurement, after this many cycles each at the latest.
   *
   * @throws IllegalArgumentException if {@code cycles} is not positive
   */
  public Simulation forAtMost(long cycles) {
    Simulation copy = copy();
    copy.maxCycles = atLeast(1, cycles, "cycles");
    return copy;
  }

  /**
   * Sets how many cycles with no operation completed, and no core finished, make a livelock. The
   * default is 50 million.
   *
   * @throws IllegalArgumentException if {@code cycles} is not positive
   */
  public Simulation livelockAfter(long cycles) {
    Simulation copy = copy();
    copy.patience = atLeast(1, cycles, "cycles");
    return copy;
  }

  /** Writes a timeline of each run, failed or not, as JSON that Perfetto opens. */
  public Simulation tracing(Path file) {
    Simulation copy = copy();
    copy.trace = Objects.requireNonNull(file, "file");
    return copy;
  }

  /**
   * Runs the program. Several threads may do so at once.
   *
   * @throws SimulationFailure if it throws, deadlocks or livelocks
   * @throws java.io.UncheckedIOException if the trace cannot be written
   * @throws java.util.concurrent.CancellationException if the caller is interrupted, which it stays
   */
  public Result run() {
    return new Run(this).execute();
  }

  /**
   * Runs the program with this seed and the following ones, and returns the first failure. It is
   * usually {@link #shaken} first.
   *
   * @throws IllegalArgumentException if {@code seeds} is not positive
   */
  public Optional<SimulationFailure> search(int seeds) {
    atLeast(1, seeds, "seeds");
    for (int i = 0; i < seeds; i++) {
      try {
        seed(seed + i).run();
      } catch (SimulationFailure failure) {
        return Optional.of(failure);
      }
    }
    return Optional.empty();
  }

  private Simulation copy() {
    Simulation copy = new Simulation(program);
    copy.arguments = arguments;
    copy.machine = machine;
    copy.cores = cores;
    copy.seed = seed;
    copy.shaken = shaken;
    copy.warmUpOperations = warmUpOperations;
    copy.operations = operations;
    copy.maxCycles = maxCycles;
    copy.patience = patience;
    copy.trace = trace;
    return copy;
  }

  private static long atLeast(long least, long value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", not " + value);
    }
    return value;
  }
}
