package io.txsync.htm.sim.hybrid;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.stm.Stm;
import io.txsync.stm.StmEngine;
import io.txsync.stm.StmStats;
import io.txsync.stm.engine.EngineFactory;
import io.txsync.stm.runtime.WithoutListener;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Hybrid SkySTM's hardware gives way to what the ownership records show. */
@ExtendWith(WithoutListener.class)
class HybridSkyTest {
  private final Stage stage =
      new Stage(
          HybridEngines.hybridSkyStm().hardwareAttempts(Integer.MAX_VALUE, Integer.MAX_VALUE),
          (made, memory) ->
              new HybridSky(made.use, (EngineFactory) StmEngine.skyStm().build(), memory));

  private void assertHardwareGivesWay(Actor software, Runnable body) {
    StmStats before = Stm.stats();
    Actor hardware = Actor.start(() -> stage.atomic(body));
    try {
      Actor.until(() -> Stm.stats().minus(before).hardwareAborts() > 1);
      assertThat(Stm.stats().minus(before).commits()).isZero();
    } finally {
      software.finish();
      hardware.finish();
    }
    assertThat(Stm.stats().minus(before).hardwareCommits()).isOne();
    assertThat(Stm.stats().minus(before).conflictAborts()).isZero();
  }

  @Test
  void hardwareReadsBesideASoftwareReader() {
    Actor reader = stage.pausedInSoftware(stage.x::get);
    StmStats stats = Stage.statsOf(() -> stage.atomic(stage.x::get));
    reader.finish();
    assertThat(stats.hardwareCommits()).isOne();
  }

  @Test
  void hardwareWriterGivesWayToASoftwareReader() {
    assertHardwareGivesWay(stage.pausedInSoftware(stage.x::get), () -> stage.x.set(1));
  }

  @Test
  void hardwareWriterGivesWayToAnOwner() {
    assertHardwareGivesWay(stage.pausedInSoftware(() -> stage.x.set(1)), () -> stage.x.add(1));
    assertThat(Stage.peek(stage.x)).isEqualTo(2);
  }

  @Test
  void hardwareReaderGivesWayToACommitter() {
    List<Long> seen = new CopyOnWriteArrayList<>();
    assertHardwareGivesWay(stage.tornCommit(), () -> seen.add(stage.y.get()));
    assertThat(seen).containsOnly(1L);
  }
}
