package io.txsync.examples;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.UpperTriangle;
import io.txsync.stm.Scouting;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;

/**
 * Solves {@code Ux = b} in parallel, one level of rows at a time, with a barrier between levels.
 *
 * <pre>{@code
 * new BackwardSolver(matrix, Levels.of(matrix), new CyclicBarrier(threads));
 * new BackwardSolver(matrix, Levels.of(matrix), new AahtmBarrier(threads));
 * }</pre>
 *
 * <p>After Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", Figure 14.
 */
public final class BackwardSolver {
  /** Lets the misses of several rows overlap, yet ends a scout within about a microsecond. */
  private static final int ROWS_PER_CHECKPOINT = 8;

  private final UpperTriangle matrix;
  private final Levels levels;
  private final CyclicBarrier barrier;

  /** Creates a solver for as many threads as {@code barrier} has parties. */
  public BackwardSolver(UpperTriangle matrix, Levels levels, CyclicBarrier barrier) {
    this.matrix = matrix;
    this.levels = levels;
    this.barrier = barrier;
  }

  /**
   * Does one thread's part of a solve. Every party calls this with the same arrays and its own
   * number, from 0. The calls return once all of {@code x} is written.
   */
  public void solve(int thread, double[] b, double[] x)
      throws InterruptedException, BrokenBarrierException {
    for (int level = 0; level < levels.count(); level++) {
      int end = shareStart(level, thread + 1);
      for (int i = shareStart(level, thread); i < end; i++) {
        int row = levels.row(i);
        x[row] = matrix.solveRow(row, b, x);
      }
      int next = level + 1;
      if (barrier instanceof AahtmBarrier scouting && next < levels.count()) {
        scouting.await(() -> scout(next, thread, b, x));
      } else {
        barrier.await();
      }
    }
  }

  /** Reads what the share will read. The sum means nothing, but makes the JIT keep the loads. */
  private double scout(int level, int thread, double[] b, double[] x) {
    double sum = 0;
    int end = shareStart(level, thread + 1);
    for (int i = shareStart(level, thread); i < end; i++) {
      sum += matrix.solveRow(levels.row(i), b, x);
      if (i % ROWS_PER_CHECKPOINT == 0) {
        Scouting.checkpoint();
      }
    }
    return sum;
  }

  private int shareStart(int level, int thread) {
    int width = levels.start(level + 1) - levels.start(level);
    return levels.start(level) + (int) ((long) width * thread / barrier.getParties());
  }
}
