package io.txsync.htm;

import java.io.Serializable;

/** See {@link RetryPolicy#adaptive}. */
final class AdaptivePolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  /** Five failures in a row then reach the most. */
  private static final int GROWTH = 4;

  /** A wasted attempt, with its wait for the lock to drain, costs some tens of sections at most. */
  private static final int MAX_SKIPS = 1023;

  private final transient Sites<Site> sites = new Sites<>(Site::new);

  @Override
  public Attempts start(Class<?> siteClass) {
    Site site = sites.of(siteClass);
    int penalty = site.penalty;
    return new FewTries(site.skips.take()) {
      @Override
      void failedForGood(int status) {
        if (HtmStatus.code(status) != HtmStatus.LOCK_HELD) {
          site.skips.set(penalty);
          site.penalty = Math.min(penalty * GROWTH + Skips.USUAL, MAX_SKIPS);
        }
      }

      @Override
      public void finished(boolean elided) {
        if (elided && penalty != Skips.USUAL) {
          site.penalty = Skips.USUAL;
        }
      }
    };
  }

  @Override
  public String toString() {
    return "adaptive()";
  }

  private Object readResolve() {
    return new AdaptivePolicy();
  }

  private static final class Site {
    final Skips skips = new Skips();

    /** The skips for the next failure. A lost update only delays a change. */
    volatile int penalty = Skips.USUAL;
  }
}
