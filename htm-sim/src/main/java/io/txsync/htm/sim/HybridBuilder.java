package io.txsync.htm.sim;

import io.txsync.htm.sim.hybrid.HardwareUse;
import io.txsync.stm.StmEngine;
import java.util.Objects;

/**
 * The settings that all {@link HybridEngines} have.
 *
 * @param <B> the builder's own type
 */
public abstract class HybridBuilder<B extends HybridBuilder<B>> {
  /** With doubling back-off, eight attempts span some 16 microseconds. */
  private static final int ATTEMPTS = 8;

  /**
   * The paper says only "much higher". This outlasts a software transaction of 200 microseconds.
   */
  private static final int ATTEMPTS_BESIDE_SOFTWARE = 32;

  private HtmProfile profile = HtmProfile.tsx();
  private int attempts = ATTEMPTS;
  private int attemptsBesideSoftware = ATTEMPTS_BESIDE_SOFTWARE;
  private boolean learnsCallSites = true;

  HybridBuilder() {}

  /** Sets the hardware. The default is {@link HtmProfile#tsx}. */
  public final B htm(HtmProfile hardware) {
    profile = Objects.requireNonNull(hardware, "hardware");
    return self();
  }

  /**
   * Sets how many hardware attempts a transaction makes, unless it overflows: by default 8, and 32
   * while software transactions are running.
   *
   * @throws IllegalArgumentException if {@code usual} is negative, or exceeds the other
   */
  public final B hardwareAttempts(int usual, int besideSoftware) {
    HtmProfile.requireAtLeast(0, usual, "usual");
    HtmProfile.requireAtLeast(usual, besideSoftware, "besideSoftware");
    attempts = usual;
    attemptsBesideSoftware = besideSoftware;
    return self();
  }

  /**
   * Whether a call site that keeps overflowing starts in software, as by default. It is then tried
   * in hardware ever more rarely, down to once in a thousand times, until it fits again.
   */
  public final B learnCallSites(boolean on) {
    learnsCallSites = on;
    return self();
  }

  /** Returns the variant. */
  public abstract StmEngine build();

  abstract B self();

  final HardwareUse use() {
    return new HardwareUse(profile.design(), attempts, attemptsBesideSoftware, learnsCallSites);
  }
}
