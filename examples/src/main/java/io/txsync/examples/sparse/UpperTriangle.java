package io.txsync.examples.sparse;

/**
 * An immutable sparse upper triangular matrix with no zero on its diagonal. Indexes start at 0.
 *
 * <p>Row {@code r} keeps its entries above the diagonal in {@code columns} and {@code values}, from
 * {@code rowStart[r]} up to {@code rowStart[r + 1]}.
 */
public final class UpperTriangle {
  final int[] rowStart;
  final int[] columns;
  private final double[] values;
  private final double[] diagonal;

  UpperTriangle(int[] rowStart, int[] columns, double[] values, double[] diagonal) {
    this.rowStart = rowStart;
    this.columns = columns;
    this.values = values;
    this.diagonal = diagonal;
  }

  /** Returns the upper triangle of the seven-point Laplacian on a cube of {@code side}³ points. */
  public static UpperTriangle ofGrid(int side) {
    int rows = Math.toIntExact((long) side * side * side);
    TriangleBuilder builder = new TriangleBuilder(rows);
    int[] strides = {1, side, side * side};
    for (int row = 0; row < rows; row++) {
      builder.add(row, row, 2 * strides.length);
      for (int stride : strides) {
        if (row / stride % side < side - 1) {
          builder.add(row, row + stride, -1);
        }
      }
    }
    return builder.build().matrix();
  }

  /** Returns the number of rows, which is also the number of columns. */
  public int rows() {
    return diagonal.length;
  }

  /** Returns the number of stored entries above the diagonal. */
  public int entriesAboveDiagonal() {
    return rowStart[rows()];
  }

  /** Returns {@code x[row]} in {@code Ux = b}, given the later unknowns. Writes nothing. */
  public double solveRow(int row, double[] b, double[] x) {
    return (b[row] - sumAboveDiagonal(row, x)) / diagonal[row];
  }

  /**
   * Returns a right-hand side whose computed solution stays small, and puts that in {@code x}.
   *
   * <p>Multiplying by a chosen solution would not do: many real triangles amplify rounding errors
   * row by row until they overflow. So each element aims at a number between 1 and 2 given the
   * unknowns <em>as they were computed</em>, and rounding can at worst double that number.
   */
  public double[] rightHandSide(double[] x) {
    double[] b = new double[rows()];
    for (int row = rows() - 1; row >= 0; row--) {
      double aim = 1 + (double) row / rows(); // distinct, so that a mix-up of rows shows
      b[row] = sumAboveDiagonal(row, x) + diagonal[row] * aim;
      x[row] = solveRow(row, b, x);
    }
    return b;
  }

  /**
   * Returns the largest {@code |b - Ux| / (|U||x| + |b|)} of any row, or NaN if a row overflows.
   * For a right answer this is near the machine epsilon, however the matrix is scaled or
   * conditioned.
   */
  public double residual(double[] b, double[] x) {
    double worst = 0;
    for (int row = 0; row < rows(); row++) {
      double error = b[row] - diagonal[row] * x[row];
      // Below MIN_NORMAL, rounding errors stop shrinking with the numbers.
      double scale = Double.MIN_NORMAL + Math.abs(b[row]) + Math.abs(diagonal[row] * x[row]);
      for (int i = rowStart[row]; i < rowStart[row + 1]; i++) {
        double term = values[i] * x[columns[i]];
        error -= term;
        scale += Math.abs(term);
      }
      if (!Double.isFinite(scale)) {
        return Double.NaN;
      }
      worst = Math.max(worst, Math.abs(error) / scale);
    }
    return worst;
  }

  /** Returns the largest {@link #residual} that rounding explains. */
  public double residualLimit() {
    int longestRow = 0;
    for (int row = 0; row < rows(); row++) {
      longestRow = Math.max(longestRow, rowStart[row + 1] - rowStart[row]);
    }
    // A term is rounded twice in the solve and twice in the residual, by half an ulp each time.
    // The diagonal and the right-hand side are terms too.
    return 2 * (longestRow + 2.0) * Math.ulp(1.0);
  }

  private double sumAboveDiagonal(int row, double[] x) {
    double sum = 0;
    for (int i = rowStart[row]; i < rowStart[row + 1]; i++) {
      sum += values[i] * x[columns[i]];
    }
    return sum;
  }
}
