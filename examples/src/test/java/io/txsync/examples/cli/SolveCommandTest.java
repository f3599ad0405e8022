package io.txsync.examples.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolveCommandTest {
  private static final String BANNER = "%%MatrixMarket matrix coordinate real general\n";

  @TempDir Path folder;

  @Test
  void printsRowsLevelsResidualRatioAndSubstitutions() throws IOException {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", ladder(40), "--threads", "3");
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out())
        .containsPattern("rows +80\\R")
        .containsPattern("levels +40\\R")
        .containsPattern("substituted +80 missing or zero")
        .containsPattern("residual +\\d\\.\\de(-1[5-9]|\\+00)")
        .containsPattern("ratio +\\d+\\.\\d\\dx")
        .doesNotContain("note");
  }

  @Test
  void saysSoWhenThereAreTooManyLevelsToTime() throws IOException {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", ladder(50_000), "--threads", "1");
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out()).containsPattern("levels +50,000").contains("first 40,000 levels");
  }

  @Test
  void barrierThatLetsAThreadRunAheadFailsTheCommand() throws IOException {
    Outcome outcome =
        Outcome.of(Faults.barrierThatNeverWaits(), "solve", ladder(500), "--threads", "2");
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("wrong result", "with a fault: row").hasLineCount(1);
    assertThat(outcome.out()).doesNotContain("ratio");
  }

  @Test
  void overflowFailsTheCommand() throws IOException {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", write("2 2 2\n1 1 1e308\n1 2 1e308\n"));
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).contains("m.mtx: the solve overflows").hasLineCount(1);
  }

  @Test
  void badFileGetsOneLineAndNothingElse() throws IOException {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", write("2 3 0\n"));
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains("m.mtx:2: the matrix is not square").hasLineCount(1);
    assertThat(outcome.out()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1", "1000000", "two"})
  void senselessThreadCountIsAUsageError(String threads) throws IOException {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", ladder(2), "--threads", threads);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(threads, "Usage: txsync solve");
  }

  @Test
  void helpNeedsNoFile() {
    Outcome outcome = Outcome.of(Swaps.TXSYNC, "solve", "--help");
    assertThat(outcome.status()).isZero();
    assertThat(outcome.out()).contains("Usage: txsync solve", "--threads", "FILE");
  }

  /** Writes a matrix with no diagonal and two rows a level, each needing both of the last level. */
  private String ladder(int levels) throws IOException {
    int rows = 2 * levels;
    StringBuilder text = new StringBuilder(rows + " " + rows + " " + 2 * (rows - 2) + "\n");
    for (int row = 1; row <= rows - 2; row++) {
      int first = row + 1 + row % 2;
      text.append(row + " " + first + " 0.3\n" + row + " " + (first + 1) + " -0.7\n");
    }
    return write(text.toString());
  }

  private String write(String afterBanner) throws IOException {
    return Files.writeString(folder.resolve("m.mtx"), BANNER + afterBanner).toString();
  }
}
