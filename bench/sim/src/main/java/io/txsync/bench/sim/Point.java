package io.txsync.bench.sim;

import io.txsync.bench.papers.PaperProgram;
import io.txsync.bench.papers.Workloads;
import io.txsync.htm.sim.machine.Machine;
import io.txsync.htm.sim.machine.Simulation;

/**
 * One simulation.
 *
 * @param operations how many to measure, or 0 for the workload's default
 */
record Point(
    String workload,
    String sync,
    Machine machine,
    int cores,
    long seed,
    long operations,
    boolean usesHtm) {

  /** Fewer would leave the start and the end of the measurement a large part of it. */
  private static final int MIN_OPERATIONS_PER_CORE = 24;

  /** It warms up with half as many operations as it measures. */
  Simulation simulation() {
    Workloads.Entry entry = Workloads.named(workload);
    boolean perCore = !workload.equals(Workloads.SOLVER);
    long usual = Math.max(entry.operations(), perCore ? (long) MIN_OPERATIONS_PER_CORE * cores : 0);
    long measured = operations == 0 ? usual : operations;
    double longer = Math.max(1, (double) measured / usual);
    return Simulation.of(PaperProgram.class)
        .arguments(PaperProgram.arguments(workload, sync, usesHtm))
        .on(machine, cores)
        .seed(seed)
        .measuring(Math.max(1, measured / 2), measured)
        .forAtMost((long) (entry.maxCycles() * longer));
  }

  @Override
  public String toString() {
    return "%s under %s on %s %s cores, seed %s"
        .formatted(workload, sync, cores, machine.name(), seed);
  }
}
