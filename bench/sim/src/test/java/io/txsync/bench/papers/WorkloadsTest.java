package io.txsync.bench.papers;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.machine.Core;
import io.txsync.htm.sim.machine.Count;
import io.txsync.htm.sim.machine.Machine;
import io.txsync.htm.sim.machine.Program;
import io.txsync.htm.sim.machine.Result;
import io.txsync.htm.sim.machine.Simulation;
import io.txsync.htm.sim.machine.SimulationFailure;
import io.txsync.stm.TxCallable;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class WorkloadsTest {
  /** The others take seconds to set up, or differ from one of these only in size. */
  static Stream<String> lightWorkloads() {
    return Workloads.names().stream()
        .filter(name -> !name.matches("map-large.*|cache-.*|rbtree-large|array-(small|large)-hot"))
        .filter(name -> !name.equals(Workloads.SOLVER));
  }

  @ParameterizedTest
  @MethodSource("lightWorkloads")
  void workloadPassesItsOwnCheckWhenTransactionsOverlap(String workload) {
    assertCompletes(workload, "norec", 24);
  }

  @ParameterizedTest
  @ValueSource(strings = {"deque", "rbtree-small", "random-graph", "tx-collections"})
  void workloadPassesItsOwnCheckOnPartitions(String workload) {
    assertCompletes(workload, "norec-partitioned", 60);
  }

  /** Virtual time, so this is a count of cache misses and not a measure of the host. */
  @ParameterizedTest
  @ValueSource(strings = {"disjoint-cells", "disjoint-maps"})
  void coresThatShareNothingScaleOnlyOnPartitions(String workload) {
    assertThat(speedUpOnFourCores(workload, "norec-partitioned")).isGreaterThan(3.5);
    assertThat(speedUpOnFourCores(workload, "norec")).isLessThan(3);
  }

  @Test
  void theCachePassesItsOwnCheckUnderScouts() {
    assertCompletes("cache-write", "ticket-aahtm", 24);
  }

  @Test
  void theSolverFindsTheSolution() {
    assertCompletes(Workloads.SOLVER, "aahtm-barrier", 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tatas",
        "tatas-pri-aahtm-opt",
        "htm-2-lazy",
        "htm-2-fb-aahtm",
        "htm-tuner",
        "skystm-no-snzi",
        "hybrid-norec-2c",
        "flex-lazy-age-backoff"
      })
  void eachFamilyOfSyncsKeepsTheDequeWhole(String sync) {
    assertCompletes("deque", sync, 60);
  }

  /** Its sections exclude nobody. */
  static final class Unprotected implements Program, Sync {
    private final Workload workload;

    Unprotected(Map<String, String> arguments) {
      workload = Workloads.named(arguments.get("workload")).factory().apply(this, Core.count());
    }

    @Override
    public <T> T atomic(TxCallable<T, RuntimeException> body) {
      return body.call();
    }

    @Override
    public void run(int core) throws Exception {
      workload.runOnCore(core);
    }

    @Override
    public void check() {
      workload.check();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"deque", "lfu-cache", "random-graph"})
  void workloadFailsUnderASyncThatDoesNotExclude(String workload) {
    Optional<SimulationFailure> failure =
        Simulation.of(Unprotected.class)
            .arguments(Map.of("workload", workload))
            .on(Machine.broadwell(), 8)
            .measuring(0, 300)
            .livelockAfter(2_000_000)
            .search(3);
    assertThat(failure.orElseThrow()).hasCauseInstanceOf(IllegalStateException.class);
  }

  private static double speedUpOnFourCores(String workload, String sync) {
    return throughput(workload, sync, 4) / throughput(workload, sync, 1);
  }

  private static double throughput(String workload, String sync, int cores) {
    return Simulation.of(PaperProgram.class)
        .arguments(PaperProgram.arguments(workload, sync, true))
        .on(Machine.broadwell(), cores)
        .measuring(200L * cores, 200L * cores)
        .run()
        .operationsPerKilocycle();
  }

  private static void assertCompletes(String workload, String sync, int operations) {
    Result result =
        Simulation.of(PaperProgram.class)
            .arguments(PaperProgram.arguments(workload, sync, true))
            .on(Machine.broadwell(), 3)
            .measuring(0, operations)
            .run();
    assertThat(result.count(Count.OPERATIONS)).isEqualTo(operations);
  }
}
