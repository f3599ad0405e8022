package io.txsync.bench;

import static io.txsync.bench.Outcome.median;

import io.txsync.bench.workloads.CostProfiler;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Formats the table of ratios, and that of costs. */
final class Report {
  private static final String COLUMNS = "%-40s %-21s %9s %9s %7s  %-13s %s";
  private static final String COST_COLUMNS = "%-40s" + " %9s".repeat(CostProfiler.LABELS.size());

  static final String HEADER =
      String.format(COLUMNS, "benchmark", "peer", "peer/us", "ours/us", "ratio", "range", "target");

  private Report() {}

  static String row(Outcome outcome) {
    Comparison comparison = outcome.comparison();
    double ratio = outcome.ratio();
    String verdict =
        comparison.target() == Comparison.NO_TARGET
            ? ""
            : format(
                "%.2f %s", comparison.target(), ratio >= comparison.target() ? "met" : "MISSED");
    return format(
            COLUMNS,
            comparison.name(),
            comparison.peerName(),
            format("%.4g", median(outcome.peer(), Score::throughput)),
            format("%.4g", median(outcome.ours(), Score::throughput)),
            format("%.2fx", ratio),
            format("%.2f-%.2f", outcome.range().getMin(), outcome.range().getMax()),
            verdict)
        .stripTrailing();
  }

  /** Returns the median costs of the sides that have any, under a header; or no lines at all. */
  static List<String> costs(List<Outcome> outcomes) {
    Set<String> lines = new LinkedHashSet<>(); // comparisons share their peer's line
    for (Outcome outcome : outcomes) {
      if (!outcome.ours().get(0).costs().isEmpty()) {
        lines.add(costLine("microseconds", CostProfiler.LABELS.stream()));
        lines.add(costLine(outcome.comparison().peerName(), medianCosts(outcome.peer())));
        lines.add(costLine(outcome.comparison().name(), medianCosts(outcome.ours())));
      }
    }
    return List.copyOf(lines);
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
