package io.txsync.stm.engine;

import io.txsync.internal.Threads;

/**
 * The partition of a range of an array. Its own word is free for a count of what the range holds.
 */
public sealed class Stripe extends Location.OfBits {
  /** 32 words fill two cache lines or more, so neighbouring stripes share little of their data. */
  public static final int MIN_SHIFT = 5;

  /** With this many, a writer finds a given rival in its stripe once in 64 times, or less. */
  private static final int MAX_STRIPES = Math.max(64, Integer.highestOneBit(4 * Threads.CORES));

  /** Starts with a count of zero. */
  public Stripe() {
    super(0);
  }

  static int shiftFor(int length) {
    int indexBits = Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(length, 1) - 1);
    return Math.max(MIN_SHIFT, indexBits - Integer.numberOfTrailingZeros(MAX_STRIPES));
  }

  /** A lone stripe has no neighbour, so a small array is spared the padding. */
  static Stripe[] newStripes(int length, int shift) {
    Stripe[] stripes = new Stripe[((Math.max(length, 1) - 1) >>> shift) + 1];
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = stripes.length == 1 ? new Stripe() : new Padded();
    }
    return stripes;
  }

  /** 128 bytes in all, since stripes lie side by side and processors fetch lines in pairs. */
  @SuppressWarnings("UnusedVariable")
  private static final class Padded extends Stripe {
    private long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, p10, p11;
  }
}
