package io.txsync.bench;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Results as CSV. No field can hold a comma or a quote, so none is quoted. */
record ResultsFile(Path path) {
  private static final String HEADER = "name,ratio,low,high,target,verdict";
  private static final int COLUMNS = 6;
  private static final MathContext DIGITS = new MathContext(4);

  /** Returns the results by name, in the file's order. A missing or empty file has none. */
  Map<String, Result> read() throws IOException {
    List<String> lines = Files.isRegularFile(path) ? Files.readAllLines(path) : List.of();
    if (!lines.isEmpty() && !lines.get(0).equals(HEADER)) {
      throw new IOException(path + " does not begin with " + HEADER);
    }
    Map<String, Result> results = new LinkedHashMap<>();
    for (int i = 1; i < lines.size(); i++) {
      try {
        Result result = parse(lines.get(i));
        results.put(result.name(), result);
      } catch (IllegalArgumentException e) {
        throw new IOException(path + ", line " + (i + 1) + ": " + e.getMessage(), e);
      }
    }
    return results;
  }

  /** Replaces the line of the same name, or else adds one, and keeps all others. */
  void update(Result result) throws IOException {
    Map<String, Result> results = read();
    results.put(result.name(), result);
    List<String> lines = new ArrayList<>(List.of(HEADER));
    results.values().forEach(each -> lines.add(format(each)));
    Files.writeString(path, String.join("\n", lines) + "\n");
  }

  private static Result parse(String line) {
    String[] fields = line.split(",", -1);
    if (fields.length != COLUMNS) {
      throw new IllegalArgumentException("expected " + COLUMNS + " fields");
    }
    Estimate estimate =
        new Estimate(
            Double.parseDouble(fields[1]),
            Double.parseDouble(fields[2]),
            Double.parseDouble(fields[3]));
    return new Result(fields[0], estimate, Target.parse(fields[4]), Verdict.parse(fields[5]));
  }

  private static String format(Result result) {
    Estimate estimate = result.estimate();
    return String.join(
        ",",
        result.name(),
        format(estimate.ratio()),
        format(estimate.low()),
        format(estimate.high()),
        result.target().label(),
        result.verdict().label());
  }

  private static String format(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).round(DIGITS).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
