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

  /** One that did not would keep its carrier from the virtual thread that it waits for. */
  @Test
  void interruptedThreadStillSleeps() {
    Thread.currentThread().interrupt();
    long start = System.nanoTime();
    for (int i = 0; i < 200; i++) {
      Backoff.idle(Backoff.LAST_ROUND);
    }
    long nanos = System.nanoTime() - start;
    assertThat(Thread.interrupted()).isTrue();
    assertThat(nanos).as("200 sleeps of 1.6 ms, some cut short").isGreaterThan(160_000_000);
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
