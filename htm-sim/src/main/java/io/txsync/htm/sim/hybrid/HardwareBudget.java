package io.txsync.htm.sim.hybrid;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.RetryPolicy;
import io.txsync.internal.Backoff;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Decides, for each attempt of one thread's transaction, whether it is to be in hardware. */
final class HardwareBudget {
  private final HybridEngine engine;

  /** Null between transactions. */
  private RetryPolicy.@Nullable Attempts site;

  private int aborts;
  private boolean givenUp;

  HardwareBudget(HybridEngine engine) {
    this.engine = engine;
  }

  /**
   * Whether to try hardware, for which it has backed off if need be.
   *
   * @param softwareRuns asked only when the usual attempts are spent. Software makes hardware
   *     abort, so if each victim turned to software at the usual point, they all soon would
   */
  boolean allowsAttempt(Class<?> siteClass, BooleanSupplier softwareRuns) {
    if (site == null && engine.use.learnsCallSites()) {
      site = engine.sites.start(siteClass);
      givenUp = !site.shouldTry();
    }
    givenUp |=
        aborts >= engine.use.attempts()
            && (aborts >= engine.use.attemptsBesideSoftware() || !softwareRuns.getAsBoolean());
    if (!givenUp && aborts > 0) {
      Backoff.randomPause(aborts);
    }
    return !givenUp;
  }

  void aborted(int status) {
    aborts++;
    if (HtmStatus.has(status, HtmStatus.CAPACITY)
        || HtmStatus.code(status) == HybridProtocol.NEEDS_SOFTWARE) {
      givenUp = true;
      if (site != null) {
        site.aborted(status);
      }
    }
  }

  /** Leaves the transaction's further attempts to software. */
  void giveUp() {
    givenUp = true;
  }

  /** The transaction is over, or going to sleep. */
  void reset(boolean committedInHardware) {
    if (site != null) {
      site.finished(committedInHardware);
      site = null;
    }
    aborts = 0;
    givenUp = false;
  }
}
