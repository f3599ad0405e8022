package io.txsync.htm;

import static io.txsync.htm.HtmStatus.CAPACITY;
import static io.txsync.htm.HtmStatus.COMMITTED;
import static io.txsync.htm.HtmStatus.CONFLICT;
import static io.txsync.htm.HtmStatus.DEBUG;
import static io.txsync.htm.HtmStatus.LOCK_HELD;
import static io.txsync.htm.HtmStatus.RETRY;
import static io.txsync.htm.HtmStatus.explicit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.txsync.htm.Budget.OnCapacity;
import io.txsync.testing.Eventually;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RetryPolicyTest {
  private static final Class<?> SITE = String.class;
  private static final Class<?> OTHER_SITE = Integer.class;
  private static final int ENDLESS = 1000;

  /** Runs one section whose attempts all end in {@code status}, and counts them. */
  static int tries(RetryPolicy policy, Class<?> site, int status) {
    return tries(policy.start(site), status);
  }

  private static int tries(RetryPolicy.Attempts attempts, int status) {
    int tries = 0;
    while (tries < ENDLESS && attempts.shouldTry()) {
      tries++;
      if (status == COMMITTED) {
        attempts.finished(true);
        return tries;
      }
      attempts.aborted(status);
    }
    attempts.finished(false);
    return tries;
  }

  private static int totalTries(int sections, RetryPolicy policy, Class<?> site, int status) {
    return IntStream.range(0, sections).map(i -> tries(policy, site, status)).sum();
  }

  private static RetryPolicy named(String name) {
    return Map.of(
            "fixed",
            RetryPolicy.fixed(10),
            "gcc",
            RetryPolicy.gcc(),
            "heuristic",
            RetryPolicy.heuristic(),
            "glibc",
            RetryPolicy.glibc(),
            "adaptive",
            RetryPolicy.adaptive(),
            "tuner",
            RetryPolicy.tuner())
        .get(name);
  }

  @ParameterizedTest
  @CsvSource({
    "fixed,10,10,10",
    "gcc,2,2,2",
    "heuristic,37,1,5",
    "tuner,13,1,5",
    "glibc,3,1,1",
    "adaptive,3,1,1"
  })
  void attemptsDependOnTheCause(String name, int onConflict, int onCapacity, int otherwise) {
    assertThat(
            Stream.of(CONFLICT | RETRY, CAPACITY, 0, DEBUG, explicit(1), explicit(LOCK_HELD))
                .map(status -> tries(named(name), SITE, status)))
        .containsExactly(onConflict, onCapacity, otherwise, otherwise, otherwise, otherwise);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "gcc", "heuristic", "tuner", "glibc", "adaptive"})
  void policyEndsInTheFallbackWhateverTheStatus(String name) {
    RetryPolicy policy = named(name);
    for (int i = 0; i < 2048; i++) {
      assertThat(tries(policy, SITE, i % 64)).isLessThan(ENDLESS);
    }
  }

  @Test
  void capacityAbortEndsHalvesOrDecrementsABudget() {
    assertThat(
            Stream.of(OnCapacity.GIVE_UP, OnCapacity.HALVE, OnCapacity.DECREMENT)
                .map(strategy -> tries(new Budget(16, strategy, 0, false), CAPACITY)))
        .containsExactly(1, 5, 16);
  }

  @Test
  void glibcSkipsThreeSectionsAtAnySite() {
    RetryPolicy policy = RetryPolicy.glibc();
    tries(policy, SITE, CAPACITY);
    assertThat(IntStream.range(0, 5).map(i -> tries(policy, OTHER_SITE, CONFLICT | RETRY)))
        .containsExactly(0, 0, 0, 3, 3);
  }

  @Test
  void adaptiveTriesAHopelessSiteRarelyUntilItCommits() {
    RetryPolicy policy = RetryPolicy.adaptive();
    totalTries(20_000, policy, SITE, CAPACITY);
    assertThat(totalTries(102_400, policy, SITE, CAPACITY)).isBetween(40, 180);
    assertThat(totalTries(100, policy, OTHER_SITE, COMMITTED)).isEqualTo(100);
    totalTries(40_000, policy, SITE, COMMITTED);
    assertThat(totalTries(100, policy, SITE, COMMITTED)).isEqualTo(100);
  }

  @Test
  void adaptiveDoesNotBlameASiteForAHeldLock() {
    assertThat(totalTries(100, RetryPolicy.adaptive(), SITE, explicit(LOCK_HELD))).isEqualTo(100);
  }

  @Test
  void tunerLearnsForEachSite() throws Exception {
    RetryPolicy policy = RetryPolicy.tuner();
    assertThat(
            IntStream.range(0, 20_000).map(i -> tries(policy, SITE, CAPACITY)).max().orElseThrow())
        .isGreaterThan(1);
    Eventually.until(
        "the budget moves",
        () -> IntStream.range(0, 2_000).anyMatch(i -> tries(policy, Long.class, 0) != 5));
    assertThat(tries(policy, OTHER_SITE, 0)).isEqualTo(5);
    assertThat(tries(policy, OTHER_SITE, CAPACITY)).isEqualTo(1);
  }

  @Test
  void withoutLemmingWaitChangesOnlyTheWait() {
    RetryPolicy policy = RetryPolicy.fixed(4);
    assertThat(policy.waitsForLock()).isTrue();
    assertThat(policy.withoutLemmingWait().waitsForLock()).isFalse();
    assertThat(tries(policy.withoutLemmingWait(), SITE, 0)).isEqualTo(4);
  }

  @Test
  void fixedNeedsAnAttempt() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RetryPolicy.fixed(0))
        .withMessageContaining("attempts");
  }
}
