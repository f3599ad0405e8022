package io.txsync.stm.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.DefaultEngineOnly;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@DefaultEngineOnly
class ScoutCensusTest {
  @Test
  void staysOpenForAsLongAsAThreadScouts() {
    ScoutCensus.enter();
    try {
      CompletableFuture.runAsync(ScoutCensus::tryClose).join();
      assertThat(ScoutCensus.mayIncludeCaller()).isTrue();
    } finally {
      ScoutCensus.leave();
    }
    assertThat(ScoutCensus.mayIncludeCaller()).isFalse();
  }

  @Test
  void closesAfterTheLastScoutAndOpensForTheNext() {
    for (int round = 0; round < 2; round++) {
      ScoutCensus.enter();
      ScoutCensus.leave();
      assertThat(ScoutCensus.isOpen()).isTrue();
      ScoutCensus.tryClose();
      assertThat(ScoutCensus.isOpen()).isFalse();
    }
  }
}
