package io.txsync.testing;

/** Shrinks the largest tests under {@code -Dtxsync.test.brief}, for the runs on every engine. */
public final class Load {
  public static final boolean IS_BRIEF = Boolean.getBoolean("txsync.test.brief");

  private Load() {}

  /** Returns {@code full}, or in a brief run a twentieth of it, rounded up. */
  public static int of(int full) {
    return IS_BRIEF ? (full + 19) / 20 : full;
  }
}
