package io.txsync.bench.stress.workloads;

/** What a body throws on purpose. */
final class Planned extends RuntimeException {
  private static final long serialVersionUID = 1;

  Planned() {
    super("planned", null, false, false);
  }

  static void throwIf(boolean wanted) {
    if (wanted) {
      throw new Planned();
    }
  }

  /** Runs code that ends by throwing one, and requires that it comes out. */
  static void expectFrom(Runnable code) {
    try {
      code.run();
    } catch (Planned expected) {
      return;
    }
    throw new Violation("a body's exception was swallowed");
  }
}
