package io.txsync.htm;

import java.io.Serializable;
import java.util.concurrent.ThreadLocalRandom;

/** See {@link RetryPolicy#adaptive}. */
final class AdaptivePolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  /** A first failure skips three sections in four, as glibc does. */
  private static final int GROWTH = 4;

  /** A wasted attempt, with its wait for the lock, costs some tens of sections at most. */
  private static final int MAX_PERIOD = 1024;

  private final transient Sites<Site> sites = new Sites<>(Site::new);

  @Override
  public Attempts start(Class<?> siteClass) {
    Site site = sites.of(siteClass);
    int period = site.period;
    // By chance and not by a count, so that skipping writes nothing that other cores read.
    return new FewTries(period > 1 && ThreadLocalRandom.current().nextInt(period) != 0) {
      @Override
      void failedForGood(int status) {
        if (period < MAX_PERIOD && HtmStatus.code(status) != HtmStatus.LOCK_HELD) {
          site.period = period * GROWTH;
        }
      }

      @Override
      public void finished(boolean elided) {
        if (elided && period > 1) {
          site.period = 1;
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
    /** One execution in this many is tried. A lost update only delays a change. */
    volatile int period = 1;
  }
}
