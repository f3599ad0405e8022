package io.txsync.htm;

import java.io.Serializable;

/** See {@link RetryPolicy#glibc}. */
final class GlibcPolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  private static final int SKIPS = 3;

  /** Racy, as in glibc: a lost update only changes the number of skips. */
  private transient int skipsLeft;

  @Override
  public Attempts start(Class<?> site) {
    int skips = skipsLeft;
    if (skips > 0) {
      skipsLeft = skips - 1;
    }
    return new FewTries(skips > 0) {
      @Override
      void failedForGood(int status) {
        skipsLeft = SKIPS;
      }
    };
  }

  @Override
  public String toString() {
    return "glibc()";
  }
}
