package io.txsync.examples.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UpperTriangleTest {
  @Test
  void gridHasOneLevelForEachDiagonalPlane() {
    UpperTriangle grid = UpperTriangle.ofGrid(2);
    Levels levels = Levels.of(grid);
    assertThat(grid.entriesAboveDiagonal()).isEqualTo(12);
    assertThat(IntStream.rangeClosed(0, levels.count()).map(levels::start))
        .containsExactly(0, 1, 4, 7, 8);
    assertThat(IntStream.range(0, 8).map(levels::row)).containsExactly(7, 3, 5, 6, 1, 2, 4, 0);
  }

  @ParameterizedTest
  @CsvSource({"0.3, 1000.7", "1e-300, 1e300", "3e-320, 7e-320", "1e300, 1e-300"})
  void solutionStaysSmallHoweverTheMatrixIsConditioned(double diagonal, double above) {
    UpperTriangle matrix = chain(diagonal, above);
    double[] x = new double[matrix.rows()];
    double[] b = matrix.rightHandSide(x);
    assertThat(Arrays.stream(x)).allMatch(value -> Math.abs(value) <= 4);
    assertThat(matrix.residual(b, x)).isLessThanOrEqualTo(matrix.residualLimit());
  }

  @ParameterizedTest
  @CsvSource({"1e-200", "1", "1e200"})
  void residualShowsOneSlightlyWrongUnknownAtAnyScale(double scale) {
    UpperTriangle matrix = chain(2 * scale, scale);
    double[] x = new double[matrix.rows()];
    double[] b = matrix.rightHandSide(x);
    x[17] += 1e-10;
    assertThat(matrix.residual(b, x)).isGreaterThan(matrix.residualLimit());
    x[17] = Double.NaN;
    assertThat(matrix.residual(b, x)).isNaN();
  }

  private static UpperTriangle chain(double diagonal, double above) {
    int rows = 500;
    TriangleBuilder builder = new TriangleBuilder(rows);
    for (int row = 0; row < rows; row++) {
      builder.add(row, row, diagonal);
      if (row > 0) {
        builder.add(row - 1, row, above);
      }
    }
    return builder.build().matrix();
  }
}
