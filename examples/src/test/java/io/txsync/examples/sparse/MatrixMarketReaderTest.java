package io.txsync.examples.sparse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatrixMarketReaderTest {
  private static final String BANNER = "%%MatrixMarket matrix coordinate ";
  private static final String REAL = BANNER + "real general\n";
  private static final String SAMPLE =
      REAL + "% café\n3 3 6\n1 1 2\n3 1 9\n2 3 -1.5e0\n2 2 4\n1 2 3\n3 3 8\n";

  @TempDir Path folder;

  static Stream<Named<byte[]>> spellings() throws IOException {
    return Stream.of(
        named("plain", utf8(SAMPLE)),
        named("CRLF", utf8(SAMPLE.replace("\n", "\r\n"))),
        named("CR", utf8(SAMPLE.replace("\n", "\r"))),
        named("no last line end", utf8(SAMPLE.strip())),
        named("blank lines", utf8("\n" + SAMPLE.replace("\n", "\n \t\n\n"))),
        named("comments among entries", utf8(SAMPLE.replace("\n", "\n% so\n"))),
        named("tabs", utf8(SAMPLE.replace(" ", "\t "))),
        named("upper case", utf8(SAMPLE.toUpperCase(Locale.ROOT))),
        named("lower case", utf8(SAMPLE.toLowerCase(Locale.ROOT))),
        named("byte-order mark", utf8("\ufeff" + SAMPLE)),
        named("Latin-1", SAMPLE.getBytes(ISO_8859_1)),
        named("UTF-16LE", ("\ufeff" + SAMPLE).getBytes(UTF_16LE)),
        named("UTF-16BE", ("\ufeff" + SAMPLE).getBytes(UTF_16BE)),
        named("gzip", gzip("\ufeff" + SAMPLE)));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void everySpellingGivesTheSameUpperTriangle(byte[] content) throws IOException {
    assertThat(dense(read(content)))
        .isDeepEqualTo(new double[][] {{2, 3, 0}, {0, 4, -1.5}, {0, 0, 8}});
  }

  @Test
  void symmetricEntriesAreMirrored() throws IOException {
    Assembly read = read(utf8(BANNER + "integer symmetric\n2 2 3\n1 1 2\n2 1 -7\n2 2 4\n"));
    assertThat(dense(read)).isDeepEqualTo(new double[][] {{2, -7}, {0, 4}});
  }

  @Test
  void patternEntriesAreOne() throws IOException {
    Assembly read = read(utf8(BANNER + "pattern general\n2 2 3\n1 1\n1 2\n2 2\n"));
    assertThat(dense(read)).isDeepEqualTo(new double[][] {{1, 1}, {0, 1}});
  }

  @Test
  void duplicatesAreSummedAndCounted() throws IOException {
    Assembly read = read(utf8(REAL + "2 2 5\n1 2 1\n1 1 1\n2 2 1\n1 2 4\n1 1 1\n"));
    assertThat(dense(read)).isDeepEqualTo(new double[][] {{2, 5}, {0, 1}});
    assertThat(read.summedDuplicates()).isEqualTo(2);
    assertThat(read.matrix().entriesAboveDiagonal()).isOne();
  }

  @Test
  void missingAndZeroDiagonalsAreSubstitutedAndCounted() throws IOException {
    Assembly read = read(utf8(REAL + "2 2 2\n1 2 -3\n2 2 0\n"));
    assertThat(dense(read)).isDeepEqualTo(new double[][] {{4, -3}, {0, 1}});
    assertThat(read.substitutedDiagonals()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"250", "+250.", ".25E3", "2.5D+02", "2500d-1", "0.25+003"})
  void valuesMayBeWrittenAsCOrFortranWritesThem(String value) throws IOException {
    assertThat(dense(read(utf8(REAL + "1 1 1\n1 1 " + value)))[0]).containsExactly(250);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"NaN", "inf", "Infinity", "1e999", "1,5", "1f", "1d", "0x1p3", "1-2", "1e"})
  void otherValuesAreRejected(String value) {
    assertRejected(utf8(REAL + "1 1 1\n1 1 " + value), ":3: '" + value + "' is not a finite");
  }

  static Stream<Arguments> badFiles() {
    return Stream.of(
        arguments("", ":1: the file is empty"),
        arguments("1 1 1\n", ":1: not a Matrix Market file"),
        arguments("a.mtx\0\0ustar\0", ":1: this is a tar archive"),
        arguments(BANNER + "real\n", ":1: expected"),
        arguments("%%MatrixMarket matrix array real general\n", ":1: unsupported format 'array'"),
        arguments(BANNER + "complex general\n", ":1: unsupported field 'complex'"),
        arguments(BANNER + "real skew-symmetric\n", ":1: unsupported symmetry"),
        arguments(REAL + "% only\n", ":2: the file is cut off before its size line"),
        arguments(REAL + "2 2\n", ":2: expected 'ROWS COLUMNS ENTRIES'"),
        arguments(REAL + "2 3 1\n", ":2: the matrix is not square"),
        arguments(REAL + "2 2 20000000\n1 1 1\n", ":2: absurd size"),
        arguments(REAL + "0 0 0\n", ":2: the matrix has no rows"),
        arguments(REAL + "2 2 -1\n", ":2: '-1' is not a size"),
        arguments(REAL + "2 2 18446744073709551617\n", ":2: too large"),
        arguments(REAL + "900000000 900000000 1\n1 1 1\n", ":2: absurd size"),
        arguments(REAL + "2 2 2\n1 1 1\n", ":3: the file is cut off after 1 of 2 entries"),
        arguments(REAL + "2 2 2\r\n\r\n1 1 1\r2 2", ":5: expected 'ROW COLUMN VALUE'"),
        arguments(REAL + "2 2 1\n1 1 1 0\n", ":3: expected 'ROW COLUMN VALUE'"),
        arguments(REAL + "2 2 1\n1 1 1\n2 2 1\n", ":4: more entries than the 1 declared"),
        arguments(REAL + "2 2 1\n0 1 1\n", ":3: row '0' is not a whole number from 1 to 2"),
        arguments(REAL + "2 2 1\n1 3 1\n", ":3: column '3' is not"),
        arguments(REAL + "2 2 1\n1 1 \033[2J\n", ":3: '?[2J' is not"),
        arguments(BANNER + "integer general\n1 1 1\n1 1 1.5\n", ":3: '1.5' is not an integer"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badFiles")
  void badFileIsRejectedWithItsNameAndLine(String content, String message) {
    assertRejected(utf8(content), message);
  }

  @Test
  void cutOffOrDamagedGzipIsRejected() throws IOException {
    byte[] whole = gzip(SAMPLE);
    for (int length = 2; length < whole.length; length++) {
      assertRejected(Arrays.copyOf(whole, length), "cut off");
    }
    whole[whole.length - 8] ^= 1; // the checksum
    assertRejected(whole, "the gzip data is damaged");
  }

  @Test
  void gzipBombsAreRejected() throws IOException {
    assertRejected(gzip(REAL + "7".repeat(8 << 20)), ":2: the line is longer than");
    assertRejected(gzip(REAL + "\n".repeat(8 << 20)), "absurd size");
    assertRejected(gzip(SAMPLE + "% filler\n".repeat(1 << 20)), "absurd size");
  }

  @Test
  void missingFileAndDirectoryAreNamed() {
    Path missing = folder.resolve("missing.mtx");
    assertThatThrownBy(() -> MatrixMarketReader.read(missing))
        .hasMessage(missing + ": no such file");
    assertThatThrownBy(() -> MatrixMarketReader.read(folder))
        .hasMessageStartingWith(folder + ": is a directory");
  }

  private void assertRejected(byte[] content, String message) {
    assertThatThrownBy(() -> read(content))
        .isInstanceOf(MatrixFileException.class)
        .hasMessageStartingWith(folder.resolve("m.mtx") + ":")
        .hasMessageContaining(message)
        .hasMessageNotContaining("\n");
  }

  private Assembly read(byte[] content) throws IOException {
    return MatrixMarketReader.read(Files.write(folder.resolve("m.mtx"), content));
  }

  /** Recovers the entries by solving rows against unit vectors. */
  private static double[][] dense(Assembly assembly) {
    UpperTriangle matrix = assembly.matrix();
    double[] zero = new double[matrix.rows()];
    double[][] dense = new double[zero.length][zero.length];
    for (int column = 0; column < zero.length; column++) {
      double[] unit = zero.clone();
      unit[column] = 1;
      dense[column][column] = 1 / matrix.solveRow(column, unit, zero);
      for (int row = 0; row < column; row++) {
        dense[row][column] = 0 - matrix.solveRow(row, zero, unit) * dense[row][row];
      }
    }
    return dense;
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(utf8(text));
    }
    return bytes.toByteArray();
  }
}
