package io.txsync.bench;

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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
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
      "Run it on an idle machine. The whole set takes about an hour and a half."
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
      description = "Length of each of a fork's iterations (default: ${DEFAULT-VALUE}).")
  private int millis;

  @Option(
      names = "--jvm-option",
      paramLabel = "OPTION",
      description = "Passes an option to the measured JVMs; may be repeated.")
  private List<String> jvmOptions = new ArrayList<>();

  @Option(names = "--plot", paramLabel = "FILE", description = "Draws the ratios as a PNG.")
  private @Nullable Path plot;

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
  public Integer call() throws RunnerException, IOException {
    if (forks < 1 || millis < 1) {
      throw new ParameterException(spec.commandLine(), "--forks and --millis must be positive");
    }
    if (plot != null && !isInAFolder(plot)) {
      throw new ParameterException(
          spec.commandLine(), "--plot must name a file in a folder that exists, not " + plot);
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
    String method =
        "Java %s, %d cores; medians of %d forks"
            .formatted(Runtime.version(), Runtime.getRuntime().availableProcessors(), forks);
    out.printf("%s%n%n%s%n", method, Report.HEADER);
    List<Outcome> outcomes = new ArrayList<>();
    for (List<Comparison> group : groupByWork(chosen)) {
      for (Outcome outcome : measure(group)) {
        out.println(Report.row(outcome));
        outcomes.add(outcome);
      }
    }
    List<String> costs = Report.costs(outcomes);
    if (!costs.isEmpty()) {
      out.println();
      costs.forEach(out::println);
    }
    if (plot != null) {
      RatioChart.draw(outcomes, method, plot);
    }
    return 0;
  }

  private static boolean isInAFolder(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    return folder != null && Files.isDirectory(folder) && !Files.isDirectory(file);
  }

  private static Iterable<List<Comparison>> groupByWork(List<Comparison> comparisons) {
    return comparisons.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.peer().work(), LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  /** The peer's forks and ours take turns, so that a drift in the machine's speed hits both. */
  private List<Outcome> measure(List<Comparison> group) throws RunnerException {
    Jmh jmh = new Jmh(millis, jvmOptions);
    Map<Measurement, List<Score>> scores = new LinkedHashMap<>();
    for (Comparison each : group) {
      scores.putIfAbsent(each.peer(), new ArrayList<>());
      scores.putIfAbsent(each.ours(), new ArrayList<>());
    }
    for (int fork = 0; fork < forks; fork++) {
      for (Map.Entry<Measurement, List<Score>> entry : scores.entrySet()) {
        entry.getValue().add(jmh.run(entry.getKey()));
      }
    }
    return group.stream()
        .map(
            each ->
                new Outcome(
                    each,
                    Objects.requireNonNull(scores.get(each.ours())),
                    Objects.requireNonNull(scores.get(each.peer()))))
        .toList();
  }
}
