package io.txsync.htm.sim;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** The builders of hybrids and of refereeing name the setting that they refuse. */
class BuilderArgumentsTest {
  private final HybridNorecBuilder hybrid = HybridEngines.hybridNorec();
  private final HtmProfile.Builder profile = HtmProfile.builder();

  private static void assertRefused(String setting, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(setting);
  }

  private static void assertRequired(String argument, ThrowingCallable call) {
    assertThatNullPointerException().isThrownBy(call).withMessage(argument);
  }

  @Test
  void numbersOutOfRangeAreRefused() {
    assertRefused("counters", () -> hybrid.counters(0));
    assertRefused("counters", () -> hybrid.adaptiveCounters(257));
    assertRefused("usual", () -> hybrid.hardwareAttempts(-1, 1));
    assertRefused("besideSoftware", () -> hybrid.hardwareAttempts(2, 1));
    assertRefused("signatureBits", () -> profile.signatureBits(32));
    assertRefused("signatureBits", () -> profile.signatureBits(100));
    assertRefused("signatureBits", () -> profile.signatureBits(Integer.MIN_VALUE));
  }

  @Test
  void nullsAreRefused() {
    assertRequired("hardware", () -> hybrid.htm(null));
    assertRequired("form", () -> hybrid.form(null));
    assertRequired("subscription", () -> hybrid.subscription(null));
    assertRequired("filter", () -> hybrid.softwareFilter(null));
    assertRequired("when", () -> profile.conflictDetection(null));
    assertRequired("factory", () -> profile.contentionManager(null));
  }
}
