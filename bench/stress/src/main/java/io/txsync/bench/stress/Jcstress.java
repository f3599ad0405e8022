package io.txsync.bench.stress;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Runs the memory-ordering tests in a seeded order, and stops them when the time is up. */
final class Jcstress {
  static final String STAGE = "jcstress";

  /** About what starting jcstress and running one test take. */
  static final Duration SHORTEST = Duration.ofSeconds(20);

  /** What a test takes at least. */
  private static final Duration EACH = Duration.ofSeconds(3);

  private static final String PACKAGE = "io.txsync.stress.";
  private static final Duration SILENCE = Duration.ofSeconds(60);
  private static final Pattern VERDICT =
      Pattern.compile("\\[([A-Z ]+)] " + Pattern.quote(PACKAGE) + "(\\S+)");

  /** The settings of {@code bench/jcstress/run}, with shorter iterations. */
  private static final List<String> SETTINGS =
      List.of(
          "-v",
          "-f",
          "1",
          "-fsm",
          "1",
          "-sc",
          "false",
          "-iters",
          "5",
          "-time",
          "300",
          "-strideCount",
          "4",
          "-jvmArgs",
          "-XX:+UnlockDiagnosticVMOptions -XX:+StressLCM -XX:+StressGCM");

  /** The {@code text} is a summary or, if tests failed, the end of the log. */
  record Result(String text, int passed, List<String> failed) {}

  private final Workshop workshop;
  private final String jar;
  private final List<String> tests;

  /** Selects the tests in whose {@code jcstress/name} the pattern is found. */
  Jcstress(Workshop workshop, Path jar, Pattern only) throws IOException, InterruptedException {
    this.workshop = workshop;
    this.jar = workshop.copyOf(jar).toString();
    Workshop.Outcome listing =
        workshop.java(STAGE, List.of("-jar", this.jar, "-l"), SILENCE, SILENCE);
    if (!listing.succeeded()) {
      throw new IOException("jcstress cannot list its tests: " + listing.output());
    }
    tests =
        listing
            .output()
            .lines()
            .filter(line -> line.startsWith(PACKAGE))
            .map(line -> line.substring(PACKAGE.length()).strip())
            .filter(test -> only.matcher(STAGE + "/" + test).find())
            .sorted()
            .toList();
  }

  boolean isEmpty() {
    return tests.isEmpty();
  }

  /** Starting jcstress is slow, so each start gets as many tests as could fit. */
  Result run(long seed, Duration length) throws IOException, InterruptedException {
    List<String> order = new ArrayList<>(tests);
    Collections.shuffle(order, new Random(seed));
    Set<String> passed = new HashSet<>();
    long start = System.nanoTime();
    Duration left = length;
    do {
      int size = (int) Math.max(1, Math.min(order.size(), left.dividedBy(EACH)));
      List<String> batch = List.copyOf(order.subList(0, size));
      Collections.rotate(order, -size);
      Workshop.Outcome outcome = runBatch(batch, left);
      List<String> failed = failures(batch, outcome);
      if (!failed.isEmpty()) {
        return new Result(tail(outcome.output()), passed.size(), failed);
      }
      passed.addAll(listed(outcome.output(), "OK"::equals));
      left = length.minusNanos(System.nanoTime() - start);
    } while (left.compareTo(SHORTEST) >= 0);
    String summary = passed.size() + " of " + tests.size() + " tests ran in the time";
    return new Result(summary, passed.size(), List.of());
  }

  private Workshop.Outcome runBatch(List<String> batch, Duration limit)
      throws IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of("-jar", jar, "-t"));
    arguments.add("^" + PACKAGE + anyOf(batch) + "$");
    arguments.addAll(SETTINGS);
    return workshop.java(STAGE, arguments, SILENCE, limit);
  }

  static String anyOf(List<String> tests) {
    return "(" + String.join("|", tests) + ")";
  }

  /**
   * jcstress also exits with 0 when it skips a test, so one that ends must have passed them all.
   */
  static List<String> failures(List<String> batch, Workshop.Outcome outcome) {
    List<String> failed = listed(outcome.output(), verdict -> !verdict.equals("OK"));
    if (!failed.isEmpty() || outcome.ending() == Workshop.Ending.OUT_OF_TIME) {
      return failed;
    }
    if (!outcome.succeeded()) {
      return batch;
    }
    List<String> passed = listed(outcome.output(), "OK"::equals);
    return batch.stream().filter(test -> !passed.contains(test)).toList();
  }

  private static List<String> listed(String log, Predicate<String> verdict) {
    return VERDICT
        .matcher(log)
        .results()
        .filter(line -> verdict.test(line.group(1)))
        .map(line -> line.group(2))
        .distinct()
        .toList();
  }

  private static String tail(String log) {
    List<String> lines = log.lines().toList();
    return String.join("\n", lines.subList(Math.max(0, lines.size() - 60), lines.size()));
  }
}
