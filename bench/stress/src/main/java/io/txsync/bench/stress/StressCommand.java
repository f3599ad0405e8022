package io.txsync.bench.stress;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point of {@code txsync stress}. */
@Command(
    name = "txsync stress",
    sortOptions = false,
    description = "Soak every lock, barrier, engine and collection. See docs/stress.md.")
public final class StressCommand implements Callable<Integer> {
  private static final int MOST_MINUTES = 7 * 24 * 60;

  @Option(
      names = "--minutes",
      paramLabel = "N",
      description = "How long to run; fractions are allowed (default: 5).")
  double minutes = 5;

  @Option(names = "--seed", paramLabel = "S", description = "The seed (default: a random one).")
  long seed = new SplittableRandom().nextLong(1_000_000_000);

  @Option(names = "--agent", description = "Run the load under the agent, which must scout.")
  boolean agent;

  @Option(
      names = "--only",
      paramLabel = "PATTERN",
      description = "Run only the STAGE/WORKLOAD names in which this regular expression is found.")
  String only = "";

  @Option(
      names = "--jcstress",
      paramLabel = "PERCENT",
      description = "The share of the time for jcstress; 0 skips it (default: 20).")
  int jcstressPercent = 20;

  @Option(names = "--list", description = "List the selected workloads, and run nothing.")
  boolean list;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final PrintWriter out;

  private StressCommand(PrintWriter out) {
    this.out = out;
  }

  /** Runs the command and exits with its status. */
  public static void main(String[] args) {
    System.exit(
        execute(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }

  static int execute(PrintWriter out, PrintWriter err, String... args) {
    return new CommandLine(new StressCommand(out))
        .setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((wrong, unused) -> complain(err, wrong.getMessage()))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (failure instanceof BadArgument) {
                return complain(err, failure.getMessage());
              }
              if (failure instanceof IOException) {
                return complain(err, "cannot use a file: " + failure);
              }
              throw failure;
            })
        .execute(args);
  }

  private static int complain(PrintWriter err, @Nullable String message) {
    err.println("txsync: " + message);
    return CommandLine.ExitCode.USAGE;
  }

  @Override
  public Integer call() throws IOException, InterruptedException, BadArgument {
    Settings settings = settings();
    if (list) {
      for (Stage stage : Stage.all()) {
        stage.workloads(settings.only()).forEach(e -> out.println(stage.name() + "/" + e.name()));
      }
      return 0;
    }
    Workshop workshop = new Workshop();
    Runtime.getRuntime().addShutdownHook(new Thread(workshop::stop));
    boolean failed = false;
    try {
      failed = !new Campaign(settings, workshop, out).run();
      return failed ? 1 : 0;
    } catch (Campaign.NothingSelected e) {
      throw new BadArgument("--only '" + only + "' matches nothing; --list shows the names");
    } finally {
      if (!failed) {
        workshop.delete();
      }
    }
  }

  private Settings settings() throws BadArgument {
    if (!(minutes > 0 && minutes <= MOST_MINUTES)) {
      throw new BadArgument("--minutes must be above 0 and at most " + MOST_MINUTES);
    }
    if (jcstressPercent < 0 || jcstressPercent > 90) {
      throw new BadArgument(
          "--jcstress must be from 0 to 90; --only jcstress gives it all the time");
    }
    try {
      return new Settings(
          Duration.ofMillis(Math.round(minutes * 60e3)),
          seed,
          agent,
          Pattern.compile(only),
          jcstressPercent,
          Path.of(System.getProperty("txsync.root", "")).toAbsolutePath());
    } catch (PatternSyntaxException e) {
      throw new BadArgument("--only is not a regular expression: " + e.getDescription());
    }
  }

  private static final class BadArgument extends Exception {
    private static final long serialVersionUID = 1;

    BadArgument(String message) {
      super(message);
    }
  }
}
