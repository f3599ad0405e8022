package io.txsync.htm.sim.machine;

/**
 * How a {@link Program} talks to the core that it runs on. On an ordinary thread {@link #compute}
 * and {@link #unfriendlyInstruction} do nothing, so that code can run on both, and the rest throw
 * {@link IllegalStateException}.
 */
public final class Core {
  private Core() {}

  /** Returns the number of cores in this run. */
  public static int count() {
    return Processor.require().run.cores();
  }

  /**
   * Spends cycles on work that touches no memory. Arithmetic is otherwise free.
   *
   * @throws IllegalArgumentException if {@code cycles} is negative
   */
  public static void compute(long cycles) {
    if (cycles < 0) {
      throw new IllegalArgumentException("cycles must not be negative, but is " + cycles);
    }
    if (Thread.currentThread() instanceof Processor processor) {
      processor.idle(cycles);
    }
  }

  /** Stands for an instruction that aborts any hardware transaction, such as a system call. */
  public static void unfriendlyInstruction() {
    if (Thread.currentThread() instanceof Processor processor) {
      processor.activity.abortHardware();
    }
  }

  /** Counts one unit of the program's work. It also shows that the program is not in a livelock. */
  public static void completeOperation() {
    Processor.require().completeOperation();
  }

  /** Whether the {@linkplain Simulation#measuring measurement} wants more operations. */
  public static boolean isRunning() {
    Processor processor = Processor.require();
    return processor.run.meter.isRunning(processor.now());
  }

  /** Returns the machine that this run simulates. */
  public static Machine machine() {
    return Processor.require().run.machine;
  }
}
