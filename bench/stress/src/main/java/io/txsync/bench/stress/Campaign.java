package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Catalog;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Shares the time among jcstress and the stages, and reports. A failure stops no other stage. */
final class Campaign {
  /** In less, a JVM does little but start. The last stage runs all the same. */
  private static final Duration SHORTEST_STAGE = Duration.ofSeconds(2);

  private final Settings settings;
  private final Workshop workshop;
  private final PrintWriter out;
  private final List<Stage> stages;
  private final List<String> repeats = new ArrayList<>();
  private final long start = System.nanoTime();
  private boolean anyRan;

  Campaign(Settings settings, Workshop workshop, PrintWriter out) {
    this.settings = settings;
    this.workshop = workshop;
    this.out = out;
    stages =
        Stage.all().stream().filter(stage -> !stage.workloads(settings.only()).isEmpty()).toList();
  }

  /**
   * Returns whether every check passed.
   *
   * @throws NothingSelected before it runs anything
   */
  boolean run() throws IOException, InterruptedException, NothingSelected {
    Children children = new Children(workshop, settings);
    Jcstress jcstress = selectJcstress();
    if (stages.isEmpty() && jcstress == null) {
      throw new NothingSelected();
    }
    out.printf("seed %d, Java %s%n", settings.seed(), Runtime.version());
    if (jcstress == null) {
      report(Jcstress.STAGE, "skip", "not selected, under 20 s for it, or only one core");
    } else {
      runJcstress(jcstress);
    }
    runStages(children);
    if (settings.agent()) {
      confirmScouting(children.scouts());
    }
    return conclude();
  }

  private Duration jcstressShare() {
    return stages.isEmpty()
        ? settings.length()
        : settings.length().multipliedBy(settings.jcstressPercent()).dividedBy(100);
  }

  private @Nullable Jcstress selectJcstress() throws IOException, InterruptedException {
    if (settings.jcstressPercent() == 0
        || Runtime.getRuntime().availableProcessors() < 2
        || (!stages.isEmpty() && jcstressShare().compareTo(Jcstress.SHORTEST) < 0)) {
      return null;
    }
    Jcstress jcstress = new Jcstress(workshop, settings.jcstressJar(), settings.only());
    return jcstress.isEmpty() ? null : jcstress;
  }

  private void runJcstress(Jcstress jcstress) throws IOException, InterruptedException {
    Jcstress.Result result = jcstress.run(settings.seed(), jcstressShare().minus(elapsed()));
    if (result.failed().isEmpty()) {
      report(Jcstress.STAGE, result.passed() > 0 ? "ok" : "skip", result.text());
    } else {
      String pattern = "^" + Jcstress.STAGE + "/" + Jcstress.anyOf(result.failed()) + "$";
      fail(Jcstress.STAGE, result.text(), settings.command(pattern, jcstressShare()));
    }
  }

  /** Each stage gets its share of the time that is left, so overruns do not add up. */
  private void runStages(Children children) throws IOException, InterruptedException {
    int weights = stages.stream().mapToInt(Stage::weight).sum();
    for (Stage stage : stages) {
      Duration left = settings.length().minus(elapsed());
      Duration share =
          left.isNegative() ? Duration.ZERO : left.multipliedBy(stage.weight()).dividedBy(weights);
      weights -= stage.weight();
      if (weights > 0 && share.compareTo(SHORTEST_STAGE) < 0) {
        report(stage.name(), "skip", "too little time; give more, or select it with --only");
        continue;
      }
      Workshop.Outcome outcome = children.run(stage, share);
      if (outcome.succeeded()) {
        report(stage.name(), "ok", outcome.output());
      } else {
        fail(stage.name(), outcome.output(), settings.command(settings.within(stage), share));
      }
    }
  }

  private void confirmScouting(long scouts) {
    boolean expected =
        stages.stream()
            .flatMap(stage -> stage.workloads(settings.only()).stream())
            .anyMatch(entry -> entry.name().startsWith(Catalog.PLAIN));
    if (!expected) {
      report("agent", "skip", "no plain workload is selected, so scouting is not confirmed");
    } else if (scouts > 0) {
      report("agent", "ok", String.format(Locale.ROOT, "%,d scouts reached their unlock", scouts));
    } else {
      String repeat = settings.command(settings.only().pattern(), settings.length());
      fail("agent", "no scout of a plain section reached its unlock", repeat);
    }
  }

  private boolean conclude() {
    if (!anyRan) {
      fail(
          "stress",
          "nothing ran in the time",
          settings.command(settings.only().pattern(), Duration.ofMinutes(3)));
    }
    String verdict = repeats.isEmpty() ? "passed" : "FAILED";
    out.printf("%s in %d s with seed %d%n", verdict, elapsed().toSeconds(), settings.seed());
    if (!repeats.isEmpty()) {
      out.println("The logs are in " + workshop.directory() + ". To repeat:");
      repeats.forEach(command -> out.println("  " + command));
    }
    out.flush();
    return repeats.isEmpty();
  }

  private void fail(String name, String details, String repeat) {
    report(name, "FAIL", details + "\nrepeat: " + repeat);
    repeats.add(repeat);
  }

  private void report(String name, String verdict, String details) {
    anyRan |= !verdict.equals("skip");
    out.printf("%-14s %-4s %s%n", name, verdict, details);
    out.flush();
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /** The pattern matches no workload and no test. */
  static final class NothingSelected extends Exception {
    private static final long serialVersionUID = 1;
  }
}
