package io.txsync.htm;

import java.io.Serializable;

/** See {@link RetryPolicy#glibc}. */
final class GlibcPolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  private final transient Skips skips = new Skips();

  @Override
  public Attempts start(Class<?> site) {
    return new FewTries(skips.take()) {
      @Override
      void failedForGood(int status) {
        skips.set(Skips.USUAL);
      }
    };
  }

  @Override
  public String toString() {
    return "glibc()";
  }

  private Object readResolve() {
    return new GlibcPolicy();
  }
}
