package io.txsync.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Markdown page whose tables and charts are generated from results. Each stands between two
 * comments. The first gives the pattern of the rows and, if there is to be a chart, its file:
 *
 * <pre>{@code
 * <!-- bench ^engine/ plots/engines.png -->
 * <!-- end -->
 * }</pre>
 */
record Page(Path path, Map<String, Result> results) {
  private static final Pattern BLOCK =
      Pattern.compile("(<!-- bench (\\S+)(?: (\\S+\\.png))? -->)(?s:(?!<!--).)*+<!-- end -->");

  private static final int OPENING = 1;
  private static final int ROWS = 2;
  private static final int CHART = 3;

  /** Rewrites the page and its charts. A chart with no measured row is deleted. */
  void write() throws IOException {
    List<MatchResult> blocks = BLOCK.matcher(Files.readString(path)).results().toList();
    if (blocks.isEmpty()) {
      throw new IOException(path + " has no <!-- bench PATTERN --> ... <!-- end --> to fill");
    }
    for (MatchResult block : blocks) {
      if (block.group(CHART) != null) {
        Path chart = path.resolveSibling(block.group(CHART));
        List<Result> rows = measured(block).stream().map(this::resultOf).toList();
        if (rows.isEmpty()) {
          Files.deleteIfExists(chart);
        } else {
          RatioChart.draw(rows, "Medians and 95% intervals", chart);
        }
      }
    }
    Files.writeString(path, render());
  }

  /** Returns the text that the page should have. */
  String render() throws IOException {
    return BLOCK
        .matcher(Files.readString(path))
        .replaceAll(
            block ->
                Matcher.quoteReplacement(
                    block.group(OPENING) + "\n\n" + content(block) + "\n<!-- end -->"));
  }

  private String content(MatchResult block) {
    List<Comparison> rows = measured(block);
    if (rows.isEmpty()) {
      return "No row of `" + block.group(ROWS) + "` has been measured.\n";
    }
    StringBuilder text = new StringBuilder();
    text.append("| row | against | ratio | 95% interval | target | verdict |\n");
    text.append("| --- | --- | --- | --- | --- | --- |\n");
    rows.forEach(row -> text.append(line(row)));
    if (block.group(CHART) != null) {
      text.append("\n![The same ratios and intervals](").append(block.group(CHART)).append(")\n");
    }
    return text.toString();
  }

  private String line(Comparison row) {
    Result result = resultOf(row);
    String verdict = result.verdict().label();
    return "| `%s` | %s | %s | %s | %s | %s |\n"
        .formatted(
            row.name(),
            row.peerName(),
            Report.ratio(result.estimate().ratio()),
            Report.interval(result.estimate()),
            result.target().label(),
            result.verdict() == Verdict.MISSED ? "**" + verdict + "**" : verdict);
  }

  private List<Comparison> measured(MatchResult block) {
    return Catalog.select(Pattern.compile(block.group(ROWS))).stream()
        .filter(row -> results.containsKey(row.name()))
        .toList();
  }

  private Result resultOf(Comparison row) {
    return Objects.requireNonNull(results.get(row.name()));
  }
}
