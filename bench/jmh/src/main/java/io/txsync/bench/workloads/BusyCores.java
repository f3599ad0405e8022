package io.txsync.bench.workloads;

import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Keeps every core busy during an iteration, as another process would. They are threads of this
 * one, so that they stop for the other fork's turn.
 */
@State(Scope.Benchmark)
public class BusyCores {
  private volatile int iteration;

  @Setup(Level.Iteration)
  public void start() {
    int current = iteration;
    for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
      new Thread(() -> spinDuring(current), "busy-" + core).start();
    }
  }

  @TearDown(Level.Iteration)
  @SuppressWarnings("NonAtomicVolatileUpdate") // JMH calls it from one thread
  public void stop() {
    iteration++;
  }

  private void spinDuring(int current) {
    while (iteration == current) {
      // With no pause instruction, on which a hypervisor might take the core away.
    }
  }
}
