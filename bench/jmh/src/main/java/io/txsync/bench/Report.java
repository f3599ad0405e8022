package io.txsync.bench;

import io.txsync.bench.workloads.CostProfiler;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Formats the table of ratios, and that of costs. */
final class Report {
  private static final String COLUMNS = "%-40s %-21s %9s %9s %5s %7s  %-13s %-9s %s";
  private static final String COST_COLUMNS = "%-40s" + " %9s".repeat(CostProfiler.LABELS.size());

  static final String HEADER =
      String.format(
          COLUMNS,
          "benchmark",
          "peer",
          "peer/us",
          "ours/us",
          "pairs",
          "ratio",
          "interval",
          "target",
          "verdict");

  private Report() {}

  static String row(Outcome outcome) {
    Comparison comparison = outcome.comparison();
    Result result = outcome.result();
    return format(
            COLUMNS,
            comparison.name(),
            comparison.peerName(),
            format("%.4g", median(outcome.peer(), Score::throughput)),
            format("%.4g", median(outcome.ours(), Score::throughput)),
            outcome.pairs().size(),
            ratio(result.estimate().ratio()) + "x",
            interval(result.estimate()),
            result.target().label(),
            result.verdict().label())
        .stripTrailing();
  }

  /** Two decimals, or two significant digits where those would show fewer. */
  static String ratio(double ratio) {
    return format(ratio < 0.1 ? "%.2g" : "%.2f", ratio);
  }

  static String interval(Estimate estimate) {
    return estimate.isBounded() ? ratio(estimate.low()) + "-" + ratio(estimate.high()) : "none";
  }

  /** Returns the median costs of the sides that have any, under a header; or no lines at all. */
  static List<String> costs(List<Outcome> outcomes) {
    List<String> lines = new ArrayList<>();
    for (Outcome outcome : outcomes) {
      if (!outcome.ours().get(0).costs().isEmpty()) {
        lines.add(costLine(outcome.comparison().name(), medianCosts(outcome.ours())));
        lines.add(costLine("  " + outcome.comparison().peerName(), medianCosts(outcome.peer())));
      }
    }
    if (!lines.isEmpty()) {
      lines.add(0, costLine("microseconds", CostProfiler.LABELS.stream()));
    }
    return lines;
  }

  private static double median(List<Score> scores, ToDoubleFunction<Score> figure) {
    return Estimate.median(scores.stream().mapToDouble(figure));
  }

  private static Stream<String> medianCosts(List<Score> scores) {
    return IntStream.range(0, CostProfiler.LABELS.size())
        .mapToObj(i -> format("%.2f", median(scores, score -> score.costs().get(i))));
  }

  private static String costLine(String name, Stream<String> cells) {
    return format(COST_COLUMNS, Stream.concat(Stream.of(name), cells).toArray());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
