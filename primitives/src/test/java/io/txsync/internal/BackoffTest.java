package io.txsync.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

final class BackoffTest {

  @Test
  void roundsRiseToACeiling() {
    int round = 0;
    for (int i = 0; i < 40; i++) {
      round = Backoff.idle(round);
    }
    assertThat(round).isPositive();
    assertThat(Backoff.idle(round)).isEqualTo(round);
  }

  @Test
  void everyRoundKeepsAnInterrupt() {
    int round = 0;
    for (int i = 0; i < 40; i++) {
      Thread.currentThread().interrupt();
      round = Backoff.idle(round);
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
