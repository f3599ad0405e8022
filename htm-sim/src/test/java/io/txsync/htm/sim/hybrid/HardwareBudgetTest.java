package io.txsync.htm.sim.hybrid;

import static io.txsync.htm.sim.HybridEngines.hybridNorec;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HtmProfile;
import io.txsync.stm.StmStats;
import io.txsync.stm.TxLong;
import io.txsync.stm.runtime.BoundEngine;
import org.junit.jupiter.api.Test;

/** When a transaction gives up on hardware. */
class HardwareBudgetTest {
  private static StmStats repeat(Stage stage, int times, boolean overflows) {
    Runnable body = overflows ? Stage::overflow : stage.x::get;
    return Stage.statsOf(
        () -> {
          for (int i = 0; i < times; i++) {
            stage.atomic(body); // which is one call site, whatever the body
          }
        });
  }

  @Test
  void hardwareIsTriedMoreOftenBesideSoftware() {
    HtmProfile hopeless = HtmProfile.builder().spuriousAborts(1, 0).build();
    BoundEngine engine =
        new BoundEngine(hybridNorec().htm(hopeless).hardwareAttempts(2, 5).build());
    TxLong cell = new TxLong(0);
    Runnable write = () -> engine.atomic(() -> cell.set(1));
    assertThat(Stage.statsOf(write).hardwareAborts()).isEqualTo(2);
    Actor software =
        Actor.pausedIn(
            pause ->
                engine.atomic(
                    () -> {
                      cell.get();
                      pause.run();
                    }));
    StmStats beside = Stage.statsOf(write);
    software.finish();
    assertThat(beside.hardwareAborts()).isEqualTo(5);
  }

  @Test
  void overflowingSiteComesToStartInSoftwareAndReturnsOnceItFits() {
    Stage stage = new Stage(hybridNorec());
    repeat(stage, 200, true);
    assertThat(repeat(stage, 100, true).hardwareAborts()).isLessThan(10);
    repeat(stage, 3000, false);
    assertThat(repeat(stage, 100, false).hardwareCommits()).isEqualTo(100);
  }

  @Test
  void withoutLearningEachOverflowCostsOneAttempt() {
    Stage stage = new Stage(hybridNorec().learnCallSites(false));
    assertThat(repeat(stage, 100, true).hardwareAborts()).isEqualTo(100);
  }
}
