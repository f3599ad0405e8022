package io.txsync.htm.sim.hybrid;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HybridEngines;
import io.txsync.stm.StmStats;
import io.txsync.stm.runtime.WithoutListener;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** PhTM runs one kind of transaction at a time. */
@ExtendWith(WithoutListener.class)
class PhTmTest {
  private final Stage stage = new Stage(HybridEngines.phTm());

  private StmStats smallTransaction() {
    return Stage.statsOf(() -> stage.atomic(() -> stage.y.set(1)));
  }

  @Test
  void softwarePhaseAbortsUnrelatedHardware() {
    assertThat(stage.attemptsAround(() -> stage.inSoftware(() -> {}))).isEqualTo(2);
  }

  @Test
  void smallTransactionFollowsIntoSoftwareWithoutTryingHardware() {
    Actor leader = stage.pausedInSoftware(() -> {});
    StmStats stats = smallTransaction();
    leader.finish();
    assertThat(stats.commits()).isOne();
    assertThat(stats.hardwareCommits() + stats.hardwareAborts()).isZero();
  }

  @Test
  void hardwareResumesOnlyOnceTheFollowersHaveDrained() {
    Actor leader = stage.pausedInSoftware(() -> {});
    Actor follower = Actor.pausedIn(stage::atomic);
    leader.finish();
    assertThat(smallTransaction().hardwareCommits()).isZero();
    follower.finish();
    assertThat(smallTransaction().hardwareCommits()).isOne();
  }

  /** The global lock is taken from a holder that has stopped, but only after its term of 2 ms. */
  @Test
  void followerInTheSerialPhaseWaitsOutTheHoldersTerm() {
    Stage serial = new Stage(HybridEngines.phTmSerial());
    Actor holder = serial.pausedInSoftware(() -> {});
    long start = System.nanoTime();
    StmStats stats = Stage.statsOf(() -> serial.atomic(serial.x::get));
    Duration waited = Duration.ofNanos(System.nanoTime() - start);
    holder.finish();
    assertThat(waited).isGreaterThanOrEqualTo(Duration.ofMillis(2));
    assertThat(stats.hardwareCommits()).isZero();
  }
}
