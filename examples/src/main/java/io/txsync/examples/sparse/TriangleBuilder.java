package io.txsync.examples.sparse;

import java.util.Arrays;

/** Collects entries in any order. Until {@link #build}, memory grows only with what is added. */
final class TriangleBuilder {
  private final int rows;
  private int[] entryRows = {};
  private int[] entryColumns = {};
  private double[] entryValues = {};
  private int size;

  TriangleBuilder(int rows) {
    this.rows = rows;
  }

  /** Adds an entry on or above the diagonal. */
  void add(int row, int column, double value) {
    if (size == entryRows.length) {
      int capacity = size + size / 2 + 1;
      entryRows = Arrays.copyOf(entryRows, capacity);
      entryColumns = Arrays.copyOf(entryColumns, capacity);
      entryValues = Arrays.copyOf(entryValues, capacity);
    }
    entryRows[size] = row;
    entryColumns[size] = column;
    entryValues[size] = value;
    size++;
  }

  Assembly build() {
    Groups byRow = Groups.of(entryRows, size, rows);
    int[] rowStart = new int[rows + 1];
    int[] columns = new int[size];
    double[] values = new double[size];
    double[] diagonal = new double[rows];
    int[] latestSlot = new int[rows]; // by column; it is in this row if not below the row's start
    Arrays.fill(latestSlot, -1);
    int stored = 0;
    int duplicates = 0;
    int substituted = 0;
    for (int row = 0; row < rows; row++) {
      boolean hasDiagonal = false;
      for (int i = byRow.start(row); i < byRow.start(row + 1); i++) {
        int column = entryColumns[byRow.member(i)];
        double value = entryValues[byRow.member(i)];
        if (column == row) {
          duplicates += hasDiagonal ? 1 : 0;
          hasDiagonal = true;
          diagonal[row] += value;
        } else if (latestSlot[column] >= rowStart[row]) {
          duplicates++;
          values[latestSlot[column]] += value;
        } else {
          latestSlot[column] = stored;
          columns[stored] = column;
          values[stored] = value;
          stored++;
        }
      }
      rowStart[row + 1] = stored;
      if (diagonal[row] == 0) {
        substituted++;
        diagonal[row] = 1 + sumOfMagnitudes(values, rowStart[row], stored);
      }
    }
    return new Assembly(
        new UpperTriangle(rowStart, columns, values, diagonal), substituted, duplicates);
  }

  private static double sumOfMagnitudes(double[] values, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += Math.abs(values[i]);
    }
    return sum;
  }
}
