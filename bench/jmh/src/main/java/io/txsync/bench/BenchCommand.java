package io.txsync.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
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
      "Run it on an idle machine. A row takes about a minute, and the whole set some hours."
    })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields
public final class BenchCommand implements Callable<Integer> {
  private final BiFunction<Integer, List<String>, Harness> harnesses;

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "PATTERN",
      defaultValue = "",
      description =
          "Runs only the rows whose names contain this regular expression, or the set '"
              + Catalog.HEADLINE
              + "'.")
  private Pattern pattern;

  @Option(names = "--list", description = "Prints the names and runs nothing.")
  private boolean list;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      defaultValue = "60",
      description =
          "Time budget of a row, which always gets the six pairs of JVMs that an interval needs (default: ${DEFAULT-VALUE}).")
  private int seconds;

  @Option(
      names = "--forks",
      paramLabel = "N",
      description =
          "Runs exactly N JVMs for each side of a ratio, whatever the time and the precision. Fewer than six give no interval.")
  private @Nullable Integer forks;

  @Option(
      names = "--millis",
      paramLabel = "N",
      defaultValue = "100",
      description = "Length of a side's turn in each round (default: ${DEFAULT-VALUE}).")
  private int millis;

  @Option(
      names = "--jvm-option",
      paramLabel = "OPTION",
      description = "Passes an option to the measured JVMs; may be repeated.")
  private List<String> jvmOptions = new ArrayList<>();

  @Option(names = "--plot", paramLabel = "FILE", description = "Draws the ratios as a PNG.")
  private @Nullable Path plot;

  @Option(
      names = "--csv",
      paramLabel = "FILE",
      description = "Writes each result to a CSV file, and keeps the file's other rows.")
  private @Nullable Path csv;

  @Option(names = "--check", description = "Exits with 1 if a row misses its target.")
  private boolean check;

  @Option(
      names = "--render",
      paramLabel = "PAGE",
      description =
          "Runs nothing, but rewrites a Markdown page's tables and charts from the --csv file.")
  private @Nullable Path page;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable")
  private boolean help;

  /** Makes the command, which measures with JMH. */
  public BenchCommand() {
    this(JmhHarness::new);
  }

  /** Takes the maker of a harness from the length of a turn and the JVM options. */
  BenchCommand(BiFunction<Integer, List<String>, Harness> harnesses) {
    this.harnesses = harnesses;
  }

  /** Runs the command and exits. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new BenchCommand()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkArguments();
    List<Comparison> chosen = Catalog.select(pattern);
    if (chosen.isEmpty()) {
      throw badArguments("No benchmark matches '" + pattern + "'; --list shows the names.");
    }
    if (list) {
      chosen.forEach(each -> spec.commandLine().getOut().println(each.name()));
      return 0;
    }
    if (page != null) {
      render(page);
      return 0;
    }
    List<Comparison> supported = chosen.stream().filter(row -> row.ours().isSupported()).toList();
    if (supported.isEmpty()) {
      throw badArguments("The rows of '" + pattern + "' use virtual threads, which need Java 21.");
    }
    List<Result> results = measureAll(supported);
    return check && results.stream().anyMatch(each -> each.verdict() == Verdict.MISSED) ? 1 : 0;
  }

  /** Refuses now what would otherwise fail after minutes of measuring. */
  private void checkArguments() {
    if ((forks != null && forks < 1) || millis < 1 || seconds < 1) {
      throw badArguments("--forks, --millis and --seconds must be positive");
    }
    checkOutput("--plot", plot);
    checkOutput("--csv", csv);
    if (csv != null) {
      try {
        new ResultsFile(csv).read();
      } catch (IOException e) {
        throw badArguments("--csv cannot use " + csv + ": " + e.getMessage());
      }
    }
  }

  private void checkOutput(String option, @Nullable Path file) {
    if (file == null) {
      return;
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder) || Files.isDirectory(file)) {
      throw badArguments(option + " must name a file in a folder that exists, not " + file);
    }
  }

  private void render(Path markdown) {
    if (csv == null || !Files.isRegularFile(csv) || check || !pattern.pattern().isEmpty()) {
      throw badArguments("--render needs a --csv file that exists, and no pattern or --check");
    }
    try {
      new Page(markdown, new ResultsFile(csv).read()).write();
    } catch (IOException e) {
      throw badArguments("--render cannot use " + markdown + ": " + e);
    }
  }

  private List<Result> measureAll(List<Comparison> chosen)
      throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    String method =
        "Java %s, %d cores; medians and 95%% intervals over pairs of JVMs"
            .formatted(Runtime.version(), Runtime.getRuntime().availableProcessors());
    out.printf("%s%n%n%s%n", method, Report.HEADER);
    List<Outcome> outcomes = new ArrayList<>();
    for (Comparison comparison : chosen) {
      Outcome outcome = measure(comparison);
      outcomes.add(outcome);
      out.println(Report.row(outcome));
      if (csv != null) {
        new ResultsFile(csv).update(outcome.result());
      }
    }
    List<String> costs = Report.costs(outcomes);
    if (!costs.isEmpty()) {
      out.println();
      costs.forEach(out::println);
    }
    List<Result> results = outcomes.stream().map(Outcome::result).toList();
    if (plot != null) {
      RatioChart.draw(results, method, plot);
    }
    return results;
  }

  private Outcome measure(Comparison comparison) throws IOException, InterruptedException {
    Harness harness = harnesses.apply(millis, jvmOptions);
    StoppingRule rule =
        forks == null
            ? StoppingRule.whenPreciseOrAfter(Duration.ofSeconds(seconds))
            : StoppingRule.afterPairs(forks);
    long start = System.nanoTime();
    List<Pair> pairs = new ArrayList<>();
    Outcome outcome;
    do {
      pairs.add(harness.measure(comparison, pairs.size() % 2 == 0));
      outcome = new Outcome(comparison, List.copyOf(pairs));
    } while (!rule.isDone(outcome, Duration.ofNanos(System.nanoTime() - start)));
    return outcome;
  }

  private ParameterException badArguments(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
