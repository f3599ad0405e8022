package io.txsync.stm.engine;

/**
 * Addition in one numeric type, on the bits that a cell stores. As the reference half of a buffered
 * write, it says that the bits are an amount to add to whatever the word holds at the commit.
 */
public enum Sum {
  /** Of {@code int}s, which wrap at 32 bits. */
  INT,

  /** Of {@code long}s. */
  LONG,

  /** Of {@code double}s. */
  DOUBLE;

  /** Returns the bits of the sum. */
  public long of(long a, long b) {
    if (this == DOUBLE) {
      return Double.doubleToRawLongBits(Double.longBitsToDouble(a) + Double.longBitsToDouble(b));
    }
    return this == INT ? (int) (a + b) : a + b;
  }
}
