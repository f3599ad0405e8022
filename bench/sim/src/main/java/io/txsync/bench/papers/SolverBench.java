package io.txsync.bench.papers;

import io.txsync.examples.BackwardSolver;
import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.UpperTriangle;
import io.txsync.htm.sim.machine.Core;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.random.RandomGenerator;

/** The AAHTM paper's BackwardSolver, on a grid. An operation is one solve, by all the threads. */
final class SolverBench extends Workload {
  /** 32,768 rows in 94 levels: 2 MB, which fits a shared cache and no private one. */
  private static final int SIDE = 32;

  private final UpperTriangle matrix = UpperTriangle.ofGrid(SIDE);
  private final double[] b = matrix.rightHandSide(new double[matrix.rows()]);
  private final double[] x = new double[matrix.rows()];
  private final CyclicBarrier barrier;
  private final BackwardSolver solver;

  /** Core 0's decision, which the barrier publishes. */
  private boolean goesOn = true;

  SolverBench(Sync sync, int threads) {
    super(sync, threads);
    this.barrier = sync.newBarrier(threads);
    this.solver = new BackwardSolver(matrix, Levels.of(matrix), barrier);
  }

  @Override
  public void operate(int thread, RandomGenerator random) {
    try {
      solver.solve(thread, b, x);
    } catch (InterruptedException | BrokenBarrierException e) {
      throw new IllegalStateException("the solve was cut short", e);
    }
  }

  @Override
  public void runOnCore(int core) throws InterruptedException, BrokenBarrierException {
    while (goesOn) {
      solver.solve(core, b, x);
      if (core == 0) {
        Core.completeOperation();
        goesOn = Core.isRunning();
      }
      barrier.await();
    }
  }

  @Override
  public void check() {
    require(matrix.residual(b, x) <= matrix.residualLimit(), "the solution is wrong");
  }
}
