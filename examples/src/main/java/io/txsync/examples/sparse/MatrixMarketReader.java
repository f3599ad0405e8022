package io.txsync.examples.sparse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads the upper triangle of a square Matrix Market coordinate file: real, integer or pattern, and
 * general or symmetric.
 *
 * <p>The sizes that a file declares are checked but not believed. Nothing is allocated for them
 * until the entries have been read, so time and memory follow what the file really holds.
 */
public final class MatrixMarketReader {
  /** An entry takes 24 bytes in growing arrays, and 16 more while the rows are assembled. */
  private static final int HEAP_PER_ENTRY = 48;

  /** A row is in four arrays of doubles and six of ints, counting those of a solve. */
  private static final int HEAP_PER_ROW = 56;

  /** Keeps an array that grows by half within the range of an int. */
  private static final int MAX_COUNT = 1 << 30;

  /** So many rows cost little even if all are empty. */
  private static final int FREE_ROWS = 1_000_000;

  /** With more rows than this for each entry, nearly the whole matrix would be made up. */
  private static final int MAX_ROWS_PER_ENTRY = 16;

  /** Allowed beyond a full matrix, and read in a moment. Stops a gzip bomb of one entry. */
  private static final int FREE_DUPLICATES = 1_000_000;

  /** Far more than any real header, yet read in a moment. Stops a gzip bomb of blank lines. */
  private static final int FREE_CHARACTERS = 4 << 20;

  /** Several times the longest entry that a program prints, with a comment line to spare. */
  private static final int CHARACTERS_PER_ENTRY = 256;

  /** Any real number fits, and a message still fits a line. */
  private static final int MAX_QUOTED_LENGTH = 32;

  private final Lines lines;
  private long entriesRead;

  private MatrixMarketReader(Lines lines) {
    this.lines = lines;
  }

  /**
   * Reads {@code file}, which may be gzipped. A pattern's entries are 1.
   *
   * @throws MatrixFileException if the file is missing, malformed, unsupported or too large
   */
  public static Assembly read(Path file) throws IOException {
    try (Lines lines = new Lines(file)) {
      return new MatrixMarketReader(lines).readMatrix();
    }
  }

  private Assembly readMatrix() throws MatrixFileException {
    Banner banner = readBanner();
    Size size = readSize();
    TriangleBuilder builder = new TriangleBuilder(size.rows());
    while (entriesRead < size.entries()) {
      List<String> words = nextData();
      if (words == null) {
        throw error("the file is cut off after %,d of %,d entries", entriesRead, size.entries());
      }
      addEntry(words, banner, size.rows(), builder);
      entriesRead++;
    }
    if (nextData() != null) { // reading to the end also verifies a gzip checksum
      throw error("more entries than the %,d declared", size.entries());
    }
    return builder.build();
  }

  private Banner readBanner() throws MatrixFileException {
    List<String> words = nextNonBlank();
    if (words == null) {
      throw lines.error("the file is empty");
    }
    if (!words.get(0).equalsIgnoreCase("%%MatrixMarket")) {
      throw lines.error(
          words.stream().anyMatch(word -> word.contains("\0ustar"))
              ? "this is a tar archive: unpack it and name the .mtx file inside"
              : "not a Matrix Market file: it does not start with %%MatrixMarket");
    }
    if (words.size() != 5) {
      throw lines.error("expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'");
    }
    oneOf(words.get(1), "object", "matrix");
    oneOf(words.get(2), "format", "coordinate");
    String field = oneOf(words.get(3), "field", "real", "integer", "pattern");
    String symmetry = oneOf(words.get(4), "symmetry", "general", "symmetric");
    return new Banner(Field.valueOf(field.toUpperCase(Locale.ROOT)), symmetry.equals("symmetric"));
  }

  private String oneOf(String word, String what, String... supported) throws MatrixFileException {
    for (String candidate : supported) {
      if (candidate.equalsIgnoreCase(word)) {
        return candidate;
      }
    }
    throw error(
        "unsupported %s %s (supported: %s)", what, quote(word), String.join(", ", supported));
  }

  private Size readSize() throws MatrixFileException {
    List<String> words = nextData();
    if (words == null) {
      throw lines.error("the file is cut off before its size line");
    }
    expect(words, 3, "ROWS COLUMNS ENTRIES");
    long rows = count(words.get(0));
    long columns = count(words.get(1));
    long entries = count(words.get(2));
    if (rows != columns) {
      throw error("the matrix is not square: %,d rows, %,d columns", rows, columns);
    }
    if (rows == 0) {
      throw lines.error("the matrix has no rows");
    }
    if (rows > Math.max(FREE_ROWS, entries * MAX_ROWS_PER_ENTRY)) {
      throw error("absurd size: %,d rows for only %,d entries", rows, entries);
    }
    if (entries > rows * rows + FREE_DUPLICATES) {
      throw error("absurd size: %,d entries for only %,d rows", entries, rows);
    }
    long needed = rows * HEAP_PER_ROW + entries * HEAP_PER_ENTRY;
    long heap = Runtime.getRuntime().maxMemory();
    if (needed > heap) {
      throw error(
          "too large: %,d rows and %,d entries need %,d MB, and the heap (-Xmx) is %,d MB",
          rows, entries, needed >> 20, heap >> 20);
    }
    return new Size((int) rows, (int) entries);
  }

  private void addEntry(List<String> words, Banner banner, int rows, TriangleBuilder builder)
      throws MatrixFileException {
    boolean pattern = banner.field() == Field.PATTERN;
    expect(words, pattern ? 2 : 3, pattern ? "ROW COLUMN" : "ROW COLUMN VALUE");
    int row = index(words.get(0), "row", rows);
    int column = index(words.get(1), "column", rows);
    double value = pattern ? 1 : value(words.get(2), banner.field());
    if (row <= column || banner.symmetric()) {
      builder.add(Math.min(row, column), Math.max(row, column), value);
    }
  }

  private void expect(List<String> words, int count, String form) throws MatrixFileException {
    if (words.size() != count) {
      throw error("expected '%s' but found %s", form, quote(String.join(" ", words)));
    }
  }

  private long count(String word) throws MatrixFileException {
    long count = Numbers.parseCount(word);
    if (count < 0) {
      throw error("%s is not a size", quote(word));
    }
    if (count > MAX_COUNT) {
      throw error("too large: the size %s is above the limit of %,d", quote(word), MAX_COUNT);
    }
    return count;
  }

  private int index(String word, String what, int rows) throws MatrixFileException {
    long index = Numbers.parseCount(word);
    if (index < 1 || index > rows) {
      throw error("%s %s is not a whole number from 1 to %d", what, quote(word), rows);
    }
    return (int) index - 1;
  }

  private double value(String word, Field field) throws MatrixFileException {
    double value = Numbers.parseReal(word);
    if (!Double.isFinite(value)) {
      throw error("%s is not a finite number such as -1.5e3", quote(word));
    }
    if (field == Field.INTEGER && value != Math.rint(value)) {
      throw error("%s is not an integer, which the first line promises", quote(word));
    }
    return value;
  }

  private @Nullable List<String> nextData() throws MatrixFileException {
    List<String> words = nextNonBlank();
    while (words != null && words.get(0).startsWith("%")) {
      words = nextNonBlank();
    }
    return words;
  }

  private @Nullable List<String> nextNonBlank() throws MatrixFileException {
    while (true) {
      List<String> words = lines.next();
      if (lines.charactersRead() > FREE_CHARACTERS + entriesRead * CHARACTERS_PER_ENTRY) {
        throw error(
            "absurd size: %,d characters for only %,d entries",
            lines.charactersRead(), entriesRead);
      }
      if (words == null || !words.isEmpty()) {
        return words;
      }
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // not worth a dependency on Error Prone's annotations
  private MatrixFileException error(String format, Object... arguments) {
    return lines.error(String.format(Locale.ROOT, format, arguments));
  }

  /** Returns {@code text} cut short and with nothing in it that could upset a terminal. */
  private static String quote(String text) {
    String shown =
        text.length() > MAX_QUOTED_LENGTH ? text.substring(0, MAX_QUOTED_LENGTH) + "..." : text;
    return "'" + shown.replaceAll("[^ -~]", "?") + "'";
  }

  private enum Field {
    REAL,
    INTEGER,
    PATTERN
  }

  private record Banner(Field field, boolean symmetric) {}

  private record Size(int rows, int entries) {}
}
