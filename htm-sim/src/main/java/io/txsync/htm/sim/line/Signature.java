package io.txsync.htm.sim.line;

import java.util.BitSet;

/** A Bloom filter of line addresses, in banks that each have a hash function of their own. */
final class Signature {
  /** Odd, and with no pattern in common: the 64-bit golden ratio and three well-known mixers. */
  private static final long[] MULTIPLIERS = {
    0x9E3779B97F4A7C15L, 0xBF58476D1CE4E5B9L, 0x94D049BB133111EBL, 0xD6E8FEB86659FD93L
  };

  private final BitSet bits;
  private final int bankBits;

  Signature(int size) {
    this.bits = new BitSet(size);
    this.bankBits = size / MULTIPLIERS.length;
  }

  void add(int address) {
    for (int bank = 0; bank < MULTIPLIERS.length; bank++) {
      bits.set(bitOf(address, bank));
    }
  }

  boolean mayContain(int address) {
    for (int bank = 0; bank < MULTIPLIERS.length; bank++) {
      if (!bits.get(bitOf(address, bank))) {
        return false;
      }
    }
    return true;
  }

  private int bitOf(int address, int bank) {
    long hash = (address * MULTIPLIERS[bank]) >>> Integer.SIZE;
    return bank * bankBits + (int) ((hash * bankBits) >>> Integer.SIZE);
  }
}
