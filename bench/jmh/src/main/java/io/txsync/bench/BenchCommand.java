package io.txsync.bench;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code txsync bench}. */
@Command(
    name = "txsync bench",
    sortOptions = false,
    description = {
      "Measures our classes against their peers with JMH, and prints the ratios.",
      "Run it on an idle machine. The whole set takes about an hour."
    })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields
public final class BenchCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "PATTERN",
      defaultValue = "",
      description = "Runs only the benchmarks whose names contain this regular expression.")
  private Pattern pattern;

  @Option(names = "--list", description = "Prints the names and runs nothing.")
  private boolean list;

  @Option(
      names = "--forks",
      paramLabel = "N",
      defaultValue = "3",
      description = "JVMs for each side of a ratio (default: ${DEFAULT-VALUE}).")
  private int forks;

  @Option(
      names = "--millis",
      paramLabel = "N",
      defaultValue = "500",
      description = "Length of each of a fork's eight iterations (default: ${DEFAULT-VALUE}).")
  private int millis;

  @Option(
      names = "--jvm-option",
      paramLabel = "OPTION",
      description = "Passes an option to the measured JVMs; may be repeated.")
  private List<String> jvmOptions = new ArrayList<>();

  @Option(
      names = "--agent-jar",
      paramLabel = "FILE",
      defaultValue = "${sys:txsync.agent.jar:-agent/target/txsync-agent.jar}",
      description = "The agent that the agent/ benchmarks run under (default: this build's).")
  private Path agentJar;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable")
  private boolean help;

  /** Runs the command and exits. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new BenchCommand()).execute(args));
  }

  @Override
  public Integer call() throws RunnerException {
    if (forks < 1 || millis < 1) {
      throw new ParameterException(spec.commandLine(), "--forks and --millis must be positive");
    }
    List<Comparison> chosen =
        Catalog.all().stream().filter(each -> pattern.matcher(each.name()).find()).toList();
    if (chosen.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(), "No benchmark matches '" + pattern + "'; --list shows the names.");
    }
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      chosen.forEach(each -> out.println(each.name()));
      return 0;
    }
    out.printf(
        "Java %s, %d cores; operations per microsecond, medians of %d forks%n%n%s%n",
        Runtime.version(), Runtime.getRuntime().availableProcessors(), forks, Report.HEADER);
    for (List<Comparison> group : groupByWork(chosen)) {
      measure(group, out);
    }
    return 0;
  }

  private static Iterable<List<Comparison>> groupByWork(List<Comparison> comparisons) {
    return comparisons.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.peer().work(), LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  /** The peer's forks and ours take turns, so that a drift in the machine's speed hits both. */
  private void measure(List<Comparison> group, PrintWriter out) throws RunnerException {
    Jmh jmh = new Jmh(millis, jvmOptions, agentJar);
    Map<Measurement, List<Double>> scores = new LinkedHashMap<>();
    for (Comparison each : group) {
      scores.putIfAbsent(each.peer(), new ArrayList<>());
      scores.putIfAbsent(each.ours(), new ArrayList<>());
    }
    for (int fork = 0; fork < forks; fork++) {
      for (Map.Entry<Measurement, List<Double>> entry : scores.entrySet()) {
        entry.getValue().add(jmh.run(entry.getKey()));
      }
    }
    for (Comparison each : group) {
      out.println(
          Report.row(
              each,
              Objects.requireNonNull(scores.get(each.ours())),
              Objects.requireNonNull(scores.get(each.peer()))));
    }
  }
}
