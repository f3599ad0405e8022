package io.txsync.htm.sim.hybrid;

import io.txsync.htm.sim.line.Design;

/**
 * How a hybrid uses its hardware; {@code HybridBuilder} explains the settings.
 *
 * @param attempts how many hardware attempts a transaction gets
 * @param attemptsBesideSoftware how many it gets while software transactions are running
 */
public record HardwareUse(
    Design design, int attempts, int attemptsBesideSoftware, boolean learnsCallSites) {

  @Override
  public String toString() {
    return "hardwareAttempts=(%s, %s), learnCallSites=%s, htm=(%s)"
        .formatted(attempts, attemptsBesideSoftware, learnsCallSites, design);
  }
}
