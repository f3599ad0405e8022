package io.txsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class StoppingRuleTest {
  private final StoppingRule rule = StoppingRule.whenPreciseOrAfter(Duration.ofSeconds(60));

  @Test
  void narrowIntervalEndsARowEarly() {
    assertThat(rule.isDone(Outcomes.withRatios(0.96, 1, 1, 1, 1, 1.04), Duration.ZERO)).isTrue();
  }

  @Test
  void wideIntervalGoesOnUntilAnotherPairWouldOverrunTheBudget() {
    Outcome wide = Outcomes.withRatios(0.9, 1, 1, 1, 1, 1);
    assertThat(rule.isDone(wide, Duration.ofSeconds(51))).isFalse();
    assertThat(rule.isDone(wide, Duration.ofSeconds(52))).isTrue();
  }

  @Test
  void budgetNeverEndsARowThatHasNoInterval() {
    assertThat(rule.isDone(Outcomes.withRatios(1, 1, 1, 1, 1), Duration.ofHours(1))).isFalse();
  }
}
