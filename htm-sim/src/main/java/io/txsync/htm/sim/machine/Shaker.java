package io.txsync.htm.sim.machine;

import java.util.SplittableRandom;

/** Random stalls. Each seed has its own rate, as some races need many and some need a quiet run. */
final class Shaker {
  /** From one access in 4 to one in 512. */
  private static final int MIN_RARITY_BITS = 2;

  private static final int MAX_RARITY_BITS = 9;

  /**
   * Up to 32,000 cycles, in which another core can finish a spin and park. Short ones are likelier.
   */
  private static final int MAX_LENGTH_BITS = 15;

  private final SplittableRandom random;
  private final int rarity;

  Shaker(SplittableRandom random) {
    this.random = random;
    this.rarity = 1 << random.nextInt(MIN_RARITY_BITS, MAX_RARITY_BITS + 1);
  }

  /** In cycles; usually 0. */
  int nextStall() {
    return random.nextInt(rarity) == 0 ? random.nextInt(2 << random.nextInt(MAX_LENGTH_BITS)) : 0;
  }
}
