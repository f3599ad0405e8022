package io.txsync.examples.cli;

import static java.util.Locale.ROOT;

import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.UpperTriangle;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "demo",
    description =
        "Runs small programs with the JDK's classes and with TxSync's: an index behind a lock or a"
            + " monitor, a phased solver, audited transfers between two maps, and reports beside"
            + " them. Checks every result and prints the ratios.")
@SuppressWarnings("NullAway.Init") // picocli sets the annotated fields
final class DemoCommand implements Callable<Integer> {
  /** The tree is larger than a processor's caches, and a run takes a few tenths of a second. */
  private static final Sizes FULL =
      new Sizes(5_000_000, 100_000, 100, SolverTrial.WORK_PER_RUN, 200, 1_000_000);

  /** Just enough for the threads to meet. */
  private static final Sizes SMALL = new Sizes(10_000, 10_000, 16, 0, 4, 20_000);

  /** Twice what an entry and its key take with uncompressed pointers, to leave the GC room. */
  private static final int HEAP_PER_TREE_ENTRY = 160;

  /** Likewise twice what a row of the grid takes while the matrix is being assembled. */
  private static final int HEAP_PER_GRID_ROW = 400;

  private final Swaps ours;

  @Spec private CommandSpec command;
  @Mixin private ThreadsOption threads;

  @Option(
      names = "--small",
      description = "Use tiny sizes: the checks hold, the ratios mean little.")
  private boolean small;

  DemoCommand(Swaps ours) {
    this.ours = ours;
  }

  @Override
  public Integer call() throws WrongResultException, InterruptedException {
    Sizes sizes = (small ? SMALL : FULL).within(Runtime.getRuntime().maxMemory());
    List<Row> rows = new ArrayList<>();
    compareIndexes(sizes, rows);
    rows.add(compare("solver", "CyclicBarrier -> AahtmBarrier", () -> solver(sizes)));
    rows.add(compare("transfers", "ConcurrentHashMap + lock -> TxHashMap", () -> transfers(sizes)));
    rows.add(compare("snapshot", "a report under the lock -> Stm.snapshot", () -> reports(sizes)));
    print(rows, command.commandLine().getOut());
    return ExitCode.OK;
  }

  /** These share one tree, which is let go of afterwards. */
  private void compareIndexes(Sizes sizes, List<Row> rows)
      throws WrongResultException, InterruptedException {
    IndexTrial trial =
        new IndexTrial(new TreeMap<>(), sizes.treeEntries(), sizes.treeCalls(), threads.count());
    String swap = "ReentrantLock -> AahtmTicketLock";
    rows.add(compare("index", swap, () -> index(trial, sizes, IndexProgram.WRITTEN_SCOUT, 80)));
    rows.add(compare("updates", swap, () -> index(trial, sizes, IndexProgram.WRITTEN_SCOUT, 0)));
    if (isAgentLoaded("")) {
      swap = "the same, with a bare lock()";
      rows.add(compare("agent", swap, () -> index(trial, sizes, IndexProgram.NO_SCOUT, 80)));
    }
    if (isAgentLoaded("monitors")) {
      swap = "synchronized -> the same, with the agent";
      rows.add(compare("monitor", swap, () -> index(trial, sizes, IndexProgram.MONITOR, 80)));
    }
  }

  private static boolean isAgentLoaded(String option) {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .anyMatch(flag -> flag.matches("-javaagent:.*txsync-agent.*" + option + ".*"));
  }

  private static Workload index(
      IndexTrial trial, Sizes sizes, IndexProgram program, int findPercent) {
    int updatePercent = (100 - findPercent) / 2;
    return new Workload(
        String.format(
            ROOT,
            "MapBench %d/%d/%d (find/insert/delete) on a TreeMap of %,d entries, %s",
            findPercent,
            updatePercent,
            updatePercent,
            sizes.treeEntries(),
            program == IndexProgram.WRITTEN_SCOUT ? "with a scout" : "scouted by the agent"),
        trial.of(program, findPercent));
  }

  private Workload solver(Sizes sizes) throws WrongResultException {
    UpperTriangle matrix = UpperTriangle.ofGrid(sizes.gridSide());
    Levels levels = Levels.of(matrix);
    SolverTrial trial = new SolverTrial(matrix, levels, threads.count(), sizes.solverWork());
    String timed =
        trial.timedLevels() < levels.count() ? " (" + trial.timedLevels() + " timed)" : "";
    return new Workload(
        String.format(
            ROOT,
            "back substitution on a 3-D grid of %,d rows in %,d levels%s, with a scout",
            matrix.rows(),
            levels.count(),
            timed),
        trial);
  }

  private Workload transfers(Sizes sizes) {
    BankTrial trial = new BankTrial(sizes.branches(), sizes.bankOperations(), threads.count());
    return new Workload(trial.describe(), trial);
  }

  private Workload reports(Sizes sizes) {
    ReportTrial trial =
        new ReportTrial(sizes.bankOperations() / 10, sizes.bankOperations() / 4, threads.count());
    return new Workload(trial.describe(), trial);
  }

  /** Sets the workload up only now, so that the heap holds one at a time. */
  private Row compare(String program, String swap, SetUp setUp)
      throws WrongResultException, InterruptedException {
    PrintWriter progress = command.commandLine().getErr();
    progress.printf("%-10s setting up, ", program).flush();
    try {
      Workload workload = setUp.get();
      System.gc(); // or whichever side runs first pays for moving the new data
      progress.printf("running ").flush();
      Comparison times = Comparison.of(workload.trial(), ours, () -> progress.printf(".").flush());
      progress.print(" correct");
      return new Row(program, swap, workload.description(), times);
    } catch (WrongResultException e) {
      throw new WrongResultException(program, e);
    } finally {
      progress.println();
    }
  }

  private void print(List<Row> rows, PrintWriter out) {
    out.printf("%n%-10s %-40s %9s %9s %7s%n", "program", "swap", "JDK ms", "TxSync ms", "ratio");
    for (Row row : rows) {
      Comparison times = row.times();
      out.printf(
          ROOT,
          "%-10s %-40s %9.2f %9.2f %6.2fx%n",
          row.program(),
          row.swap(),
          times.jdkNanos() / 1e6,
          times.ourNanos() / 1e6,
          times.ratio());
    }
    out.println();
    for (Row row : rows) {
      out.printf("%-10s %s%n", row.program(), row.workload());
    }
    out.printf(
        ROOT,
        "%nThreads: %d. Cores: %d. Times are medians; above 1, TxSync is faster.%n",
        threads.count(),
        Runtime.getRuntime().availableProcessors());
  }

  private record Sizes(
      int treeEntries,
      int treeCalls,
      int gridSide,
      long solverWork,
      int branches,
      int bankOperations) {
    Sizes within(long heapBytes) {
      return new Sizes(
          (int) Math.min(treeEntries, heapBytes / HEAP_PER_TREE_ENTRY),
          treeCalls,
          Math.min(gridSide, (int) Math.cbrt((double) heapBytes / HEAP_PER_GRID_ROW)),
          solverWork,
          branches,
          bankOperations);
    }
  }

  private interface SetUp {
    Workload get() throws WrongResultException;
  }

  private record Workload(String description, Trial trial) {}

  private record Row(String program, String swap, String workload, Comparison times) {}
}
