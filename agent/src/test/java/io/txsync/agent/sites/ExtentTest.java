package io.txsync.agent.sites;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ExtentTest {
  private final Extent extent = new Extent();

  @Test
  void scoutsRunToTheUnlockUntilThereAreEnoughSamples() {
    extent.add(1_000, 0);
    assertThat(extent.endsAtFirstStore()).isFalse();
  }

  @Test
  void choiceFollowsWhereTheMissesAre() {
    add(64, 1_000, 0);
    assertThat(extent.endsAtFirstStore()).isTrue();
    add(64, 100, 1_000);
    assertThat(extent.endsAtFirstStore()).isFalse();
    add(64 * 16, 1_000, -1);
    assertThat(extent.endsAtFirstStore()).isTrue();
  }

  private void add(int samples, long missNanosBefore, long missNanosAfter) {
    for (int i = 0; i < samples; i++) {
      extent.add(missNanosBefore, missNanosAfter);
    }
  }
}
