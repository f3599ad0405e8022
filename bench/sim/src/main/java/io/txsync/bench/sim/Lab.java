package io.txsync.bench.sim;

import io.txsync.htm.sim.machine.Result;
import io.txsync.htm.sim.machine.SimulationFailure;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Runs simulations side by side, each of them once. */
final class Lab implements AutoCloseable {
  /** The largest workload needs about half of this. */
  private static final long BYTES_PER_RUN = 1L << 30;

  private final Map<Point, Future<Result>> runs = new HashMap<>();
  private final ExecutorService pool;

  Lab() {
    Runtime host = Runtime.getRuntime();
    long fitting = Math.max(1, host.maxMemory() / BYTES_PER_RUN);
    this.pool = Executors.newFixedThreadPool((int) Math.min(host.availableProcessors(), fitting));
  }

  /** Starts a run when there is room, unless that has been asked for already. */
  void order(Point point) {
    runs.computeIfAbsent(point, unused -> pool.submit(() -> point.simulation().run()));
  }

  /** Waits for a run that has been ordered. */
  Result resultOf(Point point) {
    try {
      return Objects.requireNonNull(runs.get(point), point::toString).get();
    } catch (ExecutionException e) {
      throw new FailedRun(point, Objects.requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new FailedRun(point, e);
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  /** A simulation that threw, deadlocked or livelocked. */
  static final class FailedRun extends RuntimeException {
    private static final long serialVersionUID = 1L;

    FailedRun(Point point, Throwable cause) {
      super(
          point + ": " + (cause instanceof SimulationFailure ? cause.getMessage() : cause), cause);
    }
  }
}
