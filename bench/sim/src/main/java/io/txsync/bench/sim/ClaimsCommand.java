package io.txsync.bench.sim;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code txsync claims}. */
@Command(
    name = "claims",
    sortOptions = false,
    description = {
      "Runs the papers' experiments on simulated machines, and judges each claim by a fixed rule.",
      "Progress goes to standard error. A claim that differs is a result, and not a failure."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class ClaimsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "PATTERN",
      defaultValue = "",
      description =
          "Runs only the claims whose names contain this regular expression, in any case.")
  private Pattern pattern;

  @Option(names = "--list", description = "Prints the claims and their rules, and runs nothing.")
  private boolean list;

  @Option(
      names = "--plots",
      paramLabel = "FOLDER",
      defaultValue = "target/claims",
      description = "Where to draw a PNG for each claim (default: ${DEFAULT-VALUE}).")
  private Path plots;

  private final Set<Point> finished = new HashSet<>();

  @Override
  public Integer call() throws IOException {
    List<Claim> claims = chosen();
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      claims.forEach(claim -> out.println(claim.name() + terms(claim)));
      return 0;
    }
    Files.createDirectories(plots);
    List<Point> points =
        claims.stream().flatMap(claim -> claim.points().stream()).distinct().toList();
    int reproduced = 0;
    try (Lab lab = new Lab()) {
      points.forEach(lab::order);
      for (Claim claim : claims) {
        await(claim, lab, points.size());
        Claim.Verdict verdict = claim.judge().apply(new Readings(claim.points(), lab::resultOf));
        reproduced += verdict.reproduced() ? 1 : 0;
        String word = verdict.reproduced() ? "reproduced" : "differs";
        out.println(
            claim.name()
                + ": "
                + word
                + terms(claim)
                + "\n  ours   "
                + verdict.ours()
                + " (simulated)");
        Chart.draw(
            claim.points(), lab::resultOf, plots.resolve(claim.name().replace('/', '-') + ".png"));
      }
    }
    out.println(
        "\n"
            + reproduced
            + " of "
            + claims.size()
            + " reproduced. The plots are in "
            + plots
            + ".");
    return 0;
  }

  private List<Claim> chosen() {
    Pattern anyCase = Pattern.compile(pattern.pattern(), Pattern.CASE_INSENSITIVE);
    List<Claim> claims =
        Claim.all().stream().filter(claim -> anyCase.matcher(claim.name()).find()).toList();
    if (claims.isEmpty()) {
      String names =
          Claim.all().stream().map(claim -> "\n  " + claim.name()).collect(Collectors.joining());
      throw new ParameterException(
          spec.commandLine(), "no claim matches '" + pattern + "'; the claims are:" + names);
    }
    return claims;
  }

  private void await(Claim claim, Lab lab, int total) {
    for (Point point : claim.points()) {
      lab.resultOf(point);
      if (finished.add(point)) {
        spec.commandLine().getErr().println("[" + finished.size() + "/" + total + "] " + point);
      }
    }
  }

  private static String terms(Claim claim) {
    return "\n  paper  " + claim.paperSays() + "\n  rule   " + claim.rule();
  }
}
