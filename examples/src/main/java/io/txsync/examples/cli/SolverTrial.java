package io.txsync.examples.cli;

import io.txsync.examples.BackwardSolver;
import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.UpperTriangle;
import java.util.Arrays;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicLong;

/** Solves one system several times, and compares every answer with a single thread's. */
final class SolverTrial implements Trial {
  /** Roughly how many entries a thread gets through in the time it takes to park and be woken. */
  private static final int WORK_PER_WAIT = 1_000;

  /** In entries. About a tenth of a second: long enough to time, and a comparison stays quick. */
  static final long WORK_PER_RUN = 20_000_000;

  /** Holds a solve to a few tenths of a second under a barrier that parks at every level. */
  private static final int MAX_WAITS_PER_SOLVE = 40_000;

  private final UpperTriangle matrix;
  private final Levels levels;
  private final int threads;
  private final int solves;
  private final double[] b;
  private final double[] expected;

  /** Rows beyond the timed levels keep the single thread's answer. */
  private final double[] x;

  /** Prepares a system, and checks by its residual the answer that all others must equal. */
  SolverTrial(UpperTriangle matrix, Levels allLevels, int threads, long workPerRun)
      throws WrongResultException {
    this.matrix = matrix;
    this.levels = allLevels.first(MAX_WAITS_PER_SOLVE / threads);
    this.threads = threads;
    long waits = (levels.count() + 1L) * threads;
    long work = waits * WORK_PER_WAIT + matrix.rows() + matrix.entriesAboveDiagonal();
    solves = (int) Math.max(workPerRun / work, 1);
    expected = new double[matrix.rows()];
    b = matrix.rightHandSide(expected);
    x = expected.clone();
    double residual = residual();
    if (Double.isNaN(residual)) {
      throw new WrongResultException("the solve overflows a double; scale the matrix down");
    }
    if (residual > matrix.residualLimit()) {
      throw new WrongResultException("rounding does not explain a residual of " + residual);
    }
  }

  /** Returns the mean time of one solve. */
  @Override
  public long run(Swaps side) throws WrongResultException, InterruptedException {
    CyclicBarrier barrier = side.barrier().apply(threads);
    BackwardSolver solver = new BackwardSolver(matrix, levels, barrier);
    AtomicLong nanos = new AtomicLong();
    Team.run(
        threads,
        thread -> {
          for (int i = 0; i < solves; i++) {
            if (thread == 0) {
              forgetAnswer();
            }
            barrier.await();
            long start = System.nanoTime();
            solver.solve(thread, b, x);
            if (thread == 0) {
              nanos.addAndGet(System.nanoTime() - start);
              checkAnswer();
            }
          }
        });
    return nanos.get() / solves;
  }

  /** Returns how many levels the threads solve: all, unless that would take too long. */
  int timedLevels() {
    return levels.count();
  }

  /** Returns the residual of the latest answer. */
  double residual() {
    return matrix.residual(b, x);
  }

  /** A row that is read too early then spoils all that depend on it. */
  private void forgetAnswer() {
    for (int i = 0; i < levels.start(levels.count()); i++) {
      x[levels.row(i)] = Double.NaN;
    }
  }

  /** A row's arithmetic is the same on any thread, so not even the last bit may differ. */
  private void checkAnswer() throws WrongResultException {
    int row = Arrays.mismatch(x, expected);
    if (row >= 0) {
      throw new WrongResultException(
          "row " + (row + 1) + " is " + x[row] + ", but one thread finds " + expected[row]);
    }
  }
}
