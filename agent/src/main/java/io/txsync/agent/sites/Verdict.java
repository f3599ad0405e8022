package io.txsync.agent.sites;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What is known of scouting at one site. The fields are racy, and for a report alone. */
final class Verdict {
  private boolean hasWaited;
  private @Nullable HelperSignal signal;
  private boolean pays = true;
  private boolean endsAtFirstStore;
  private double gain = Double.NaN;
  private long contendedNanos;

  void waited() {
    hasWaited = true;
  }

  void isInHelper(HelperSignal signal) {
    this.signal = signal;
  }

  void measured(boolean pays, double gain, long contendedNanos) {
    this.hasWaited = true;
    this.pays = pays;
    this.gain = gain;
    this.contendedNanos = contendedNanos;
  }

  void chooseExtent(boolean endsAtFirstStore) {
    this.endsAtFirstStore = endsAtFirstStore;
  }

  boolean hasWaited() {
    return hasWaited;
  }

  boolean scouts() {
    return hasWaited && pays && !isLeftToCallers();
  }

  /** The throughput with scouts over that without, or NaN. */
  double gain() {
    return gain;
  }

  long contendedNanos() {
    return contendedNanos;
  }

  @Override
  public String toString() {
    if (isLeftToCallers()) {
      return "does not scout: it returns with the lock held, so its callers do";
    } else if (!hasWaited) {
      return "does not scout: no call has had to wait, or the lock is not of a kind that scouts";
    }
    String decision =
        !pays ? "does not scout" : endsAtFirstStore ? "scouts to its first store" : "scouts";
    if (Double.isNaN(gain)) {
      return decision + ": no gain measured, as waits are rare or the policy is fixed";
    }
    return String.format(
        Locale.ROOT,
        "%s: %.2f times the throughput with scouts; contended for %d ms",
        decision,
        gain,
        contendedNanos / 1_000_000);
  }

  private boolean isLeftToCallers() {
    HelperSignal known = signal;
    return known != null && known.hasCallers();
  }
}
