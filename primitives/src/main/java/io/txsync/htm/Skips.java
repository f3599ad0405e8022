package io.txsync.htm;

/**
 * How many sections are to take the lock untried. It is a count, and not a chance, so that all the
 * threads try again together: beside others that keep taking the lock, an attempt could only abort.
 *
 * <p>It is racy, as in glibc. A lost update only changes the number of skips.
 */
final class Skips {
  /** What glibc skips after a failure. */
  static final int USUAL = 3;

  private int left;

  /** Uses one up, and tells whether there was one. */
  boolean take() {
    int before = left;
    if (before > 0) {
      left = before - 1;
    }
    return before > 0;
  }

  void set(int count) {
    left = count;
  }
}
