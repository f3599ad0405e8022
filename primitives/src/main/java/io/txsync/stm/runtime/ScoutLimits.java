package io.txsync.stm.runtime;

import java.util.function.BooleanSupplier;

/** How far one scout may go. */
final class ScoutLimits extends SpeculationControl {
  /**
   * Ends a scout that loops on cells or on locks that it only pretends to take. Touching this many
   * cache lines would fill a 1 MB cache, so going further would evict what the scout came for.
   */
  private static final int MAX_STEPS = 1 << 14;

  private final BooleanSupplier waitIsOver;
  private int stepsLeft = MAX_STEPS;

  ScoutLimits(BooleanSupplier waitIsOver) {
    this.waitIsOver = waitIsOver;
  }

  /**
   * Returns limits that no other thread tightens, which the descriptor keeps for its next scout.
   */
  static ScoutLimits toTheEnd(Transaction transaction) {
    ScoutLimits speculation = transaction.spareLimits;
    if (speculation == null) {
      speculation = new ScoutLimits(Scouts.TO_THE_END);
      transaction.spareLimits = speculation;
    }
    speculation.stepsLeft = MAX_STEPS;
    return speculation;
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
