package io.txsync.bench.stress.workloads;

/** A check that failed. */
public final class Violation extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates one that says what went wrong. */
  public Violation(String message) {
    super(message);
  }

  /** Creates one for something that a workload threw. */
  public Violation(String message, Throwable cause) {
    super(message, cause);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new Violation(otherwise);
    }
  }

  static void requireEqual(long expected, long actual, String what) {
    if (expected != actual) {
      throw new Violation(what + ": expected " + expected + ", found " + actual);
    }
  }
}
