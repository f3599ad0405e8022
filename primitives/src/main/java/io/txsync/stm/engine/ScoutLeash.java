package io.txsync.stm.engine;

import java.util.function.BooleanSupplier;

/** How far one scout may go. */
final class ScoutLeash extends Leash {
  /**
   * Ends a scout that loops on cells or on locks that it only pretends to take. Touching this many
   * cache lines would fill a 1 MB cache, so going further would evict what the scout came for.
   */
  private static final int MAX_STEPS = 1 << 14;

  private final BooleanSupplier waitIsOver;
  private int stepsLeft = MAX_STEPS;

  ScoutLeash(BooleanSupplier waitIsOver) {
    this.waitIsOver = waitIsOver;
  }

  /** Returns a leash that no other thread ends, which the descriptor keeps for its next scout. */
  static ScoutLeash toTheEnd(Transaction transaction) {
    ScoutLeash leash = transaction.spareLeash;
    if (leash == null) {
      leash = new ScoutLeash(Scouts.TO_THE_END);
      transaction.spareLeash = leash;
    }
    leash.stepsLeft = MAX_STEPS;
    return leash;
  }

  @Override
  protected boolean isScout() {
    return true;
  }

  @Override
  protected boolean allows(int steps) {
    stepsLeft -= steps;
    return stepsLeft >= 0 && !waitIsOver.getAsBoolean();
  }
}
