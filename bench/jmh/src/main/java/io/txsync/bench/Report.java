package io.txsync.bench;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Formats the table of ratios. */
final class Report {
  private static final String COLUMNS = "%-40s %-21s %9s %9s %7s  %-13s %s";

  static final String HEADER =
      String.format(COLUMNS, "benchmark", "peer", "peer/us", "ours/us", "ratio", "range", "target");

  private Report() {}

  /**
   * Returns one row. The scores are per fork, in the order in which the forks ran. The ratio is
   * that of the medians, and the range is over the ratios of each round.
   */
  static String row(Comparison comparison, List<Double> ours, List<Double> peer) {
    double ratio = median(ours) / median(peer);
    double[] rounds =
        IntStream.range(0, ours.size())
            .mapToDouble(i -> ours.get(i) / peer.get(i))
            .sorted()
            .toArray();
    String verdict =
        comparison.target() == Comparison.NO_TARGET
            ? ""
            : format(
                "%.2f %s", comparison.target(), ratio >= comparison.target() ? "met" : "MISSED");
    return format(
            COLUMNS,
            comparison.name(),
            comparison.peerName(),
            format("%.4g", median(peer)),
            format("%.4g", median(ours)),
            format("%.2fx", ratio),
            format("%.2f-%.2f", rounds[0], rounds[rounds.length - 1]),
            verdict)
        .stripTrailing();
  }

  private static double median(List<Double> scores) {
    List<Double> sorted = scores.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
