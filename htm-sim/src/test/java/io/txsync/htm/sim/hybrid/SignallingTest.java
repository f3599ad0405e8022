package io.txsync.htm.sim.hybrid;

import static io.txsync.htm.sim.HybridEngines.hybridNorec;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.htm.sim.Actor;
import io.txsync.htm.sim.HybridNorecBuilder;
import io.txsync.htm.sim.HybridNorecBuilder.Form;
import io.txsync.htm.sim.HybridNorecBuilder.SoftwareFilter;
import io.txsync.htm.sim.HybridNorecBuilder.Subscription;
import io.txsync.htm.sim.line.HardwareTransaction;
import io.txsync.stm.engine.Word;
import io.txsync.stm.runtime.WithoutListener;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** How Hybrid NOrec's hardware commits tell software, and whom else that disturbs. */
@ExtendWith(WithoutListener.class)
class SignallingTest {
  private static HybridNorecBuilder unfiltered() {
    return hybridNorec().softwareFilter(SoftwareFilter.NONE);
  }

  private static Runnable unrelatedCommit(Stage stage) {
    return () -> stage.atomic(() -> stage.y.set(1));
  }

  private static long signals(Stage stage) {
    CommitClock clock = ((HybridNorec) stage.engine).clock;
    return clock.sumOfCounters(clock.sequence.get()) / 2;
  }

  private static int counters(Stage stage) {
    return CommitClock.countersInUse(((HybridNorec) stage.engine).clock.sequence.get());
  }

  @ParameterizedTest
  @EnumSource
  void hardwareCommitsBesideSoftwareWhichRerunsOnlyIfItReadTheCell(Form form) {
    for (boolean related : List.of(false, true)) {
      Stage stage = new Stage(hybridNorec().form(form));
      List<Long> seen = new ArrayList<>();
      Actor software = stage.pausedInSoftware(() -> seen.add(stage.x.get()));
      Runnable write = () -> (related ? stage.x : stage.y).set(1);
      assertThat(Stage.statsOf(() -> stage.atomic(write)).hardwareCommits()).isOne();
      software.finish();
      assertThat(seen).isEqualTo(related ? List.of(0L, 1L) : List.of(0L));
    }
  }

  @ParameterizedTest
  @CsvSource({"NAIVE, 2", "TWO_LOCATION, 1", "P_COUNTER, 1"})
  void unrelatedHardwareCommitAbortsARunningOneOnlyIfNaive(Form form, int attempts) {
    Stage stage = new Stage(unfiltered().subscription(Subscription.EAGER).form(form));
    assertThat(stage.attemptsAround(unrelatedCommit(stage))).isEqualTo(attempts);
  }

  @ParameterizedTest
  @CsvSource({"NAIVE, 2", "TWO_LOCATION, 2", "P_COUNTER, 1"})
  void simultaneousCommitsCollideUnlessEachHasItsOwnCounter(Form form, int attempts) {
    Stage stage = new Stage(unfiltered().counters(256).form(form));
    Runnable check =
        () ->
            assertThat(stage.attemptsWithCommitsDisturbed(1, unrelatedCommit(stage)))
                .isEqualTo(attempts);
    Actor.start(check).finish(); // two new threads have nearby ids, and so different counters
  }

  @ParameterizedTest
  @CsvSource({"NONE, 1", "COUNTER, 0", "SNZI, 0"})
  void filteredHardwareSignalsOnlyWhileSoftwareExists(SoftwareFilter filter, long signalsAlone) {
    Stage stage = new Stage(hybridNorec().softwareFilter(filter));
    Actor software = stage.pausedInSoftware(() -> {});
    unrelatedCommit(stage).run();
    software.finish();
    assertThat(signals(stage)).isOne();
    unrelatedCommit(stage).run();
    assertThat(signals(stage)).isEqualTo(1 + signalsAlone);
  }

  @ParameterizedTest
  @CsvSource({"COUNTER, false", "SNZI, true"})
  void onlySnziHidesASecondArrivalFromASubscriber(SoftwareFilter filter, boolean survives) {
    Stage stage = new Stage(hybridNorec().softwareFilter(filter));
    Actor first = stage.pausedInSoftware(() -> {});
    HardwareTransaction subscriber = stage.engine.hardware.begin();
    try {
      subscriber.access(((HybridNorec) stage.engine).softwareExists.location(), Word.INDEX, false);
      stage.pausedInSoftware(() -> {}).finish();
      assertThat(subscriber.isAlive()).isEqualTo(survives);
      first.finish();
      assertThat(subscriber.isAlive()).isFalse();
    } finally {
      subscriber.end(false);
    }
  }

  @ParameterizedTest
  @CsvSource({"true, 0", "false, 1"})
  void readerSignalsOnlyWithoutTheReadOnlyFilter(boolean filter, long signals) {
    Stage stage = new Stage(unfiltered().readOnlyFilter(filter));
    stage.atomic(stage.x::get);
    assertThat(signals(stage)).isEqualTo(signals);
  }

  @Test
  void countersGrowWithCollisionsAndShrinkWithPolling() {
    Stage stage = new Stage(unfiltered().adaptiveCounters(4));
    assertThat(counters(stage)).isOne();
    stage.attemptsWithCommitsDisturbed(CounterTuner.TOLERATED_COLLISIONS, unrelatedCommit(stage));
    assertThat(counters(stage)).isEqualTo(2);
    poll(stage);
    assertThat(counters(stage)).isOne();
  }

  @Test
  void fixedCountersDoNotShrink() {
    Stage stage = new Stage(unfiltered().counters(4));
    poll(stage);
    assertThat(counters(stage)).isEqualTo(4);
  }

  private static void poll(Stage stage) {
    for (int i = 0; i < 3 * CounterTuner.WINDOW; i++) {
      stage.inSoftware(() -> {});
    }
  }
}
