package io.txsync.bench.stress;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;

/** Runs the memory-ordering tests in a seeded order, in batches, for as long as they fit. */
final class Jcstress {
  static final String STAGE = "jcstress";

  /** About what starting jcstress and running one test take. */
  static final Duration SHORTEST = Duration.ofSeconds(15);

  private static final String PACKAGE = "io.txsync.stress.";
  private static final Duration SILENCE = Duration.ofSeconds(90);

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

  /** A summary or, if tests {@code failed}, the end of the log. */
  record Result(String text, List<String> failed) {}

  private final Workshop workshop;
  private final String jar;
  private final List<String> tests;

  /** Selects the tests in whose {@code jcstress/name} the pattern is found. */
  Jcstress(Workshop workshop, Path jar, Pattern only) throws IOException, InterruptedException {
    this.workshop = workshop;
    this.jar = workshop.copyOf(jar).toString();
    Workshop.Outcome listing = workshop.java(STAGE, List.of("-jar", this.jar, "-l"), SILENCE);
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

  /** Runs at least one test. Each batch is sized by the pace of the one before. */
  Result run(long seed, Duration length) throws IOException, InterruptedException {
    List<String> order = new ArrayList<>(tests);
    Collections.shuffle(order, new Random(seed));
    long end = System.nanoTime() + length.toNanos();
    int done = 0;
    long size = 1;
    while (size > 0) {
      int from = done % order.size();
      List<String> batch = order.subList(from, (int) Math.min(order.size(), from + size));
      long start = System.nanoTime();
      Workshop.Outcome outcome = runBatch(batch);
      List<String> failed = notPassed(batch, outcome.output());
      if (!outcome.succeeded() || !failed.isEmpty()) {
        return new Result(tail(outcome.output()), failed.isEmpty() ? batch : failed);
      }
      done += batch.size();
      long now = System.nanoTime();
      size = Math.min(4L * batch.size(), (end - now) / ((now - start) / batch.size()));
    }
    int distinct = Math.min(done, tests.size());
    return new Result(distinct + " of " + tests.size() + " tests, " + done + " runs", List.of());
  }

  private Workshop.Outcome runBatch(List<String> batch) throws IOException, InterruptedException {
    List<String> arguments = new ArrayList<>(List.of("-jar", jar, "-t"));
    arguments.add("^" + PACKAGE + anyOf(batch) + "$");
    arguments.addAll(SETTINGS);
    return workshop.java(STAGE, arguments, SILENCE);
  }

  static String anyOf(List<String> tests) {
    return "(" + String.join("|", tests) + ")";
  }

  /** jcstress also exits with 0 when it skips a test, so each must be listed as passed. */
  static List<String> notPassed(List<String> batch, String log) {
    List<String> results =
        log.lines().dropWhile(line -> !line.startsWith("RUN RESULTS")).map(String::strip).toList();
    return batch.stream()
        .filter(test -> results.stream().noneMatch(line -> line.endsWith("[OK] " + PACKAGE + test)))
        .toList();
  }

  private static String tail(String log) {
    List<String> lines = log.lines().toList();
    return String.join("\n", lines.subList(Math.max(0, lines.size() - 60), lines.size()));
  }
}
