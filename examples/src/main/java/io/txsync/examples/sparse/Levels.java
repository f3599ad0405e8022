package io.txsync.examples.sparse;

/**
 * A triangle's rows in an order in which they can be solved. A row's level is one more than the
 * highest level among the rows it needs, so the rows of one level are independent.
 */
public final class Levels {
  private final Groups rowsByLevel;
  private final int count;

  private Levels(Groups rowsByLevel, int count) {
    this.rowsByLevel = rowsByLevel;
    this.count = count;
  }

  /** Returns the levels of {@code matrix}. */
  public static Levels of(UpperTriangle matrix) {
    int[] levelOf = new int[matrix.rows()];
    int count = 0;
    for (int row = matrix.rows() - 1; row >= 0; row--) {
      for (int i = matrix.rowStart[row]; i < matrix.rowStart[row + 1]; i++) {
        levelOf[row] = Math.max(levelOf[row], levelOf[matrix.columns[i]] + 1);
      }
      count = Math.max(count, levelOf[row] + 1);
    }
    return new Levels(Groups.of(levelOf, matrix.rows(), count), count);
  }

  /** Returns the first {@code limit} levels, or all if there are fewer. */
  public Levels first(int limit) {
    return new Levels(rowsByLevel, Math.min(count, limit));
  }

  /** Returns the number of levels. */
  public int count() {
    return count;
  }

  /** Returns the position of the level's first row. {@code start(count())} is the end. */
  public int start(int level) {
    return rowsByLevel.start(level);
  }

  /** Returns the row at {@code position}. */
  public int row(int position) {
    return rowsByLevel.member(position);
  }
}
