package io.txsync.bench.sim;

import io.txsync.bench.papers.Syncs;
import io.txsync.bench.papers.Workloads;
import io.txsync.htm.sim.machine.Machine;
import io.txsync.htm.sim.machine.Result;
import io.txsync.htm.sim.machine.SimulationFailure;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code txsync sim}. */
@Command(
    name = "sim",
    sortOptions = false,
    description = {
      "Runs the shipped classes on a simulated multicore, in virtual time.",
      "Lists, with commas, sweep: every combination is a run and a row."
    })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields
final class SimCommand implements Callable<Integer> {
  enum Format {
    TABLE,
    CSV
  }

  @Spec private CommandSpec spec;

  @Option(
      names = "--workload",
      split = ",",
      paramLabel = "NAME",
      defaultValue = "array-large",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<String> workloads;

  @Option(
      names = "--sync",
      split = ",",
      paramLabel = "NAME",
      description =
          "A lock, an engine or a barrier (default: ticket and ticket-aahtm, or both barriers).")
  private List<String> syncs = new ArrayList<>();

  @Option(
      names = "--cores",
      split = ",",
      paramLabel = "N",
      defaultValue = "16",
      description = "From 1 to 256 (default: ${DEFAULT-VALUE}).")
  private List<Integer> cores;

  @Option(
      names = "--seed",
      split = ",",
      paramLabel = "N",
      defaultValue = "1",
      description = "One seed always gives the same output (default: ${DEFAULT-VALUE}).")
  private List<Long> seeds;

  @Option(
      names = "--machine",
      split = ",",
      paramLabel = "NAME",
      defaultValue = "broadwell",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<String> machines;

  @Option(names = "--list", description = "Prints the workloads, syncs and machines.")
  private boolean list;

  @Option(
      names = "--format",
      paramLabel = "table|csv",
      defaultValue = "table",
      description = "Default: ${DEFAULT-VALUE}.")
  private Format format;

  @Option(names = "--plot", paramLabel = "FILE", description = "Draws the sweep as a PNG.")
  private @Nullable Path plot;

  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description = "Writes a single run's timeline as JSON, which Perfetto opens.")
  private @Nullable Path trace;

  @Option(
      names = "--operations",
      paramLabel = "N",
      description = "How many to measure, after half as many to warm up (default: by workload).")
  private @Nullable Long operations;

  @Option(
      names = "--cost",
      split = ",",
      paramLabel = "WHAT=CYCLES",
      description = "Changes a cost of the machine, such as transfer=200.")
  private Map<Machine.Cost, Integer> costs = new LinkedHashMap<>();

  @Option(
      names = "--no-htm",
      description = "Runs scouts and elided sections in software, as a real machine does.")
  private boolean withoutHtm;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      out.print("workloads:" + lines(Workloads.names()) + "\nsyncs:" + lines(Syncs.names()));
      out.print("\nmachines:" + lines(Machine.presets()) + "\n");
      out.flush();
      return 0;
    }
    List<Point> points = points();
    checkOutputs(points);
    try (Lab lab = new Lab()) {
      Function<Point, Result> results = start(points, lab);
      print(points, results, out);
      if (plot != null) {
        Chart.draw(points, results, plot);
      }
    }
    return 0;
  }

  private Function<Point, Result> start(List<Point> points, Lab lab) {
    if (trace == null) {
      points.forEach(lab::order);
      return lab::resultOf;
    }
    try {
      Result result = points.get(0).simulation().tracing(trace).run();
      return unused -> result;
    } catch (SimulationFailure failure) {
      throw new Lab.FailedRun(points.get(0), failure);
    }
  }

  /** Lines end the same on every host, so that the output is the same byte for byte. */
  private void print(List<Point> points, Function<Point, Result> results, PrintWriter out) {
    if (format == Format.TABLE) {
      out.print(
          Rows.table(points.stream().map(point -> Rows.of(point, results.apply(point))).toList()));
    } else {
      out.print(String.join(",", Rows.header()) + "\n");
      for (Point point : points) {
        out.flush();
        out.print(String.join(",", Rows.of(point, results.apply(point))) + "\n");
      }
    }
    out.flush();
  }

  private List<Point> points() {
    for (int count : cores) {
      require(
          count >= 1 && count <= Machine.MAX_CORES,
          "--cores must be from 1 to " + Machine.MAX_CORES + ", not " + count);
    }
    require(operations == null || operations > 0, "--operations must be positive");
    List<Point> points = new ArrayList<>();
    for (Machine machine : machines.stream().map(this::machineNamed).toList()) {
      for (String workload : workloads) {
        for (String sync : syncsFor(workload)) {
          for (int count : cores) {
            for (long seed : seeds) {
              long measured = operations == null ? 0 : operations;
              points.add(new Point(workload, sync, machine, count, seed, measured, !withoutHtm));
            }
          }
        }
      }
    }
    require(!points.isEmpty(), "a list is empty, so there is nothing to run");
    return points;
  }

  private List<String> syncsFor(String workload) {
    require(Workloads.names().contains(workload), unknown("workload", workload, Workloads.names()));
    boolean needsBarrier = workload.equals(Workloads.SOLVER);
    if (syncs.isEmpty()) {
      return needsBarrier
          ? List.of("spin-barrier", "aahtm-barrier")
          : List.of("ticket", "ticket-aahtm");
    }
    for (String sync : syncs) {
      require(Syncs.exists(sync), unknown("sync", sync, Syncs.names()));
      require(
          Syncs.isBarrier(sync) == needsBarrier,
          workload
              + " cannot run under "
              + sync
              + ": the solver, and only it, takes spin-barrier or aahtm-barrier");
      require(!withoutHtm || Syncs.runsWithoutHtm(sync), sync + " cannot run with --no-htm");
    }
    return syncs;
  }

  private Machine machineNamed(String name) {
    List<String> names = Machine.presets().stream().map(Machine::name).toList();
    require(names.contains(name), unknown("machine", name, names));
    Machine machine = Machine.presets().get(names.indexOf(name));
    for (Map.Entry<Machine.Cost, Integer> cost : costs.entrySet()) {
      require(cost.getValue() > 0, "--cost must be at least 1 cycle");
      machine = machine.with(cost.getKey(), cost.getValue());
    }
    return machine;
  }

  private void checkOutputs(List<Point> points) {
    require(
        trace == null || points.size() == 1,
        "--trace takes one run, and this is a sweep of " + points.size());
    require(
        plot == null || !plot.toString().matches("(?i).*\\.(svg|pdf|jpe?g|gif)"),
        "--plot draws a PNG, so give it a name that ends in .png");
    for (Path file : Stream.of(plot, trace).filter(Objects::nonNull).toList()) {
      Path folder = file.toAbsolutePath().getParent();
      require(
          folder != null && Files.isDirectory(folder) && !Files.isDirectory(file),
          "cannot write " + file + ": it must be a file in a folder that exists");
    }
  }

  private static String unknown(String what, String name, List<String> known) {
    return "unknown " + what + " '" + name + "'; choose from:" + lines(known);
  }

  private static String lines(List<?> items) {
    return items.stream().map(item -> "\n  " + item).collect(Collectors.joining());
  }

  private void require(boolean condition, String complaint) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), complaint);
    }
  }
}
