package io.txsync.bench.sim;

import io.txsync.htm.sim.machine.Count;
import io.txsync.htm.sim.machine.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** The columns that {@code sim} prints, as CSV or as a table. */
final class Rows {
  /** The first so many columns are text. */
  private static final int TEXT_COLUMNS = 3;

  private static final List<Count> COUNTS =
      Stream.of(Count.values()).filter(count -> count != Count.OPERATIONS).toList();

  private Rows() {}

  static List<String> header() {
    return Stream.concat(
            Stream.of(
                "workload",
                "sync",
                "simulated_machine",
                "cores",
                "seed",
                "ops",
                "cycles",
                "ops_per_kcycle"),
            COUNTS.stream().map(count -> count.name().toLowerCase(Locale.ROOT)))
        .toList();
  }

  static List<String> of(Point point, Result result) {
    return Stream.concat(
            Stream.of(
                point.workload(),
                point.sync(),
                point.machine().name(),
                point.cores(),
                point.seed(),
                result.count(Count.OPERATIONS),
                result.cycles(),
                String.format(Locale.ROOT, "%.6f", result.operationsPerKilocycle())),
            COUNTS.stream().map(result::count))
        .map(String::valueOf)
        .toList();
  }

  /** A name with an underscore takes two lines, which keeps the table narrower. */
  static String table(List<List<String>> rows) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(
        header().stream()
            .map(name -> name.substring(0, Math.max(0, name.lastIndexOf('_'))))
            .toList());
    lines.add(header().stream().map(name -> name.substring(name.lastIndexOf('_') + 1)).toList());
    lines.addAll(rows);
    StringBuilder text = new StringBuilder();
    for (List<String> line : lines) {
      StringJoiner cells = new StringJoiner("  ");
      for (int i = 0; i < line.size(); i++) {
        int column = i;
        int width = lines.stream().mapToInt(each -> each.get(column).length()).max().orElseThrow();
        String padding = " ".repeat(width - line.get(i).length());
        cells.add(i < TEXT_COLUMNS ? line.get(i) + padding : padding + line.get(i));
      }
      text.append(cells.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
