package io.txsync.bench.workloads;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.examples.sparse.Levels;
import io.txsync.examples.sparse.UpperTriangle;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The AAHTM paper's BackwardSolver on a 3-D grid, with a bare {@code await()}. JMH's thread is one
 * party, and a thread of our own the other.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls setUp
public class SolverBenchmark {
  /** The barriers compared. */
  public enum Kind {
    CYCLIC_BARRIER,
    AAHTM_BARRIER
  }

  private static final int PARTIES = 2;

  @Param public Kind subject;

  private final UpperTriangle matrix = UpperTriangle.ofGrid(100);
  private final Levels levels = Levels.of(matrix);
  private final double[] x = new double[matrix.rows()];
  private final double[] b = matrix.rightHandSide(x);
  private final Thread other = new Thread(this::solveUntilInterrupted, "party-1");
  private CyclicBarrier barrier;

  @Setup
  public void setUp() {
    barrier =
        subject == Kind.AAHTM_BARRIER ? new AahtmBarrier(PARTIES) : new CyclicBarrier(PARTIES);
    other.start();
  }

  @TearDown
  public void tearDown() throws InterruptedException {
    other.interrupt();
    other.join();
  }

  @Benchmark
  public void solve() throws InterruptedException, BrokenBarrierException {
    solveShare(0);
  }

  @Benchmark
  public void solveOnBusyCores(BusyCores busy) throws InterruptedException, BrokenBarrierException {
    solveShare(0);
  }

  private void solveShare(int party) throws InterruptedException, BrokenBarrierException {
    for (int level = 0; level < levels.count(); level++) {
      int start = levels.start(level);
      int width = levels.start(level + 1) - start;
      int end = start + width * (party + 1) / PARTIES;
      for (int i = start + width * party / PARTIES; i < end; i++) {
        int row = levels.row(i);
        x[row] = matrix.solveRow(row, b, x);
      }
      barrier.await();
    }
  }

  private void solveUntilInterrupted() {
    try {
      while (true) {
        solveShare(1);
      }
    } catch (InterruptedException | BrokenBarrierException stopped) {
      // tearDown ends this thread
    }
  }
}
