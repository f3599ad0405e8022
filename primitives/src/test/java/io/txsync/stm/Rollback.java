package io.txsync.stm;

/** What a test throws to undo a block. */
final class Rollback extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private Rollback() {
    super(null, null, false, false);
  }

  /** Runs {@code body} in a block that then fails. */
  static void after(Runnable body) {
    try {
      Stm.atomic(
          () -> {
            body.run();
            throw new Rollback();
          });
    } catch (Rollback expected) {
      // Anything else, the engine's abort signal included, goes on up.
    }
  }
}
