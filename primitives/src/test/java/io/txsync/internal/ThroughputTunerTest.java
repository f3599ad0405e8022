package io.txsync.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives the tuner with a simulated lock, whose speed depends on whether its users scout. */
class ThroughputTunerTest {
  private long nanos;
  private int ticks;
  private int clockReads;
  private final ThroughputTuner tuner =
      new ThroughputTuner(
          () -> {
            clockReads++;
            return nanos;
          });

  @Test
  void uncontendedLockIsNeverTimed() {
    run(100, 1_000, 1_000, false);
    assertThat(clockReads).isZero();
    assertThat(tuner.isContended()).isFalse();
    assertThat(tuner.isOn()).isTrue();
  }

  @Test
  void firstWaitStartsTheExperimentAndSaysSo() {
    assertThat(tuner.record(2, true)).isTrue();
    assertThat(tuner.isContended()).isTrue();
    assertThat(tuner.record(4, true)).isFalse();
  }

  @Test
  void scoutingThatPaysRunsNearlyAllTheTime() {
    run(1_000, 1_000, 1_200, true);
    assertThat(run(2_000, 1_000, 1_200, true)).isBetween(0.96, 0.9999);
  }

  @ParameterizedTest(name = "{0} ns with scouts, 1000 ns without")
  @ValueSource(ints = {2_000, 1_000, 980})
  void scoutingThatGainsLittleOrNothingRunsOnlyInTrials(int scoutedNanos) {
    run(1_000, scoutedNanos, 1_000, true);
    assertThat(run(2_000, scoutedNanos, 1_000, true)).isBetween(0.0001, 0.04);
    assertThat(tuner.pays()).isFalse();
  }

  @Test
  void hopelessWayIsGivenUpBeforeItsTrial() {
    run(1_000, 500, 100, true);
    assertThat(run(2_000, 500, 100, true)).isBetween(0.0001, 0.01);
  }

  @Test
  void scoutsThatLoseOnlyUntilTheyAreCompiledAreKept() {
    for (int scouts = 0; scouts < 15_000; scouts++) {
      assertThat(tuner.isOn()).isTrue();
      nanos += 10_000;
      ticks += 2;
      tuner.record(ticks, true);
    }
    assertThat(run(1_000, 500, 1_000, true)).isGreaterThan(0.85);
  }

  @Test
  void gainAndContendedTimeAreReported() {
    assertThat(tuner.gain()).isNaN();
    run(5_000, 1_000, 1_500, true);
    assertThat(tuner.gain()).isBetween(1.45, 1.55);
    assertThat(tuner.contendedNanos())
        .isBetween(MILLISECONDS.toNanos(4_900), MILLISECONDS.toNanos(5_000));
  }

  /** Time slices and collections make the rate of an epoch vary by more than scouts gain. */
  @ParameterizedTest(name = "seed {0}")
  @ValueSource(ints = {1, 2, 3})
  void gainOfAThirdIsKeptAmidPausesAndNoise(int seed) {
    Random random = new Random(seed);
    double scouting = 0;
    int slices = 4_000;
    for (int slice = 0; slice < slices; slice++) {
      double slowdown = Math.exp(0.3 * random.nextGaussian());
      scouting += run(3, (int) (3_000 * slowdown), (int) (4_000 * slowdown), true);
      nanos += random.nextInt(300) == 0 ? MILLISECONDS.toNanos(100) : 0;
    }
    assertThat(scouting / slices).isGreaterThan(0.9);
  }

  @Test
  void idleTimeBetweenBurstsCountsForNeitherWay() {
    for (int burst = 0; burst < 300; burst++) {
      run(13, 1_100, 1_000, true);
      nanos += MILLISECONDS.toNanos(100);
      assertThat(tuner.gain())
          .satisfiesAnyOf(
              gain -> assertThat(gain).isNaN(), gain -> assertThat(gain).isBetween(0.8, 1.02));
    }
    assertThat(tuner.pays()).isFalse();
  }

  @Test
  void busyTimeWithNoWaitsIsNoPause() {
    run(1, 1_000, 1_000, true);
    nanos += MILLISECONDS.toNanos(10_000);
    ticks += 20_000_000; // the lock tells of none of these

    assertThat(tuner.record(ticks, true)).as("the epoch ends").isTrue();
  }

  @Test
  void changeOfWorkloadIsFollowedWithinASecond() {
    run(5_000, 2_000, 1_000, true);
    run(1_000, 1_000, 2_000, true);
    assertThat(run(500, 1_000, 2_000, true)).isGreaterThan(0.9);
    run(5_000, 1_000, 2_000, true);
    run(1_000, 1_100, 1_000, true);
    assertThat(run(500, 1_100, 1_000, true)).isLessThan(0.1);
  }

  @ParameterizedTest(name = "scouting pays: {0}")
  @ValueSource(booleans = {false, true})
  void oneSpoiledEpochDoesNotOverturnASettledVerdict(boolean pays) {
    int scoutedNanos = pays ? 500 : 2_000;
    run(5_000, scoutedNanos, 1_000, true);
    runUntilScoutingIs(pays, scoutedNanos);
    runUntilScoutingIs(!pays, scoutedNanos);
    // For this one trial, the worse way looks by far the better.
    do {
      nanos += 10;
      ticks += 2;
      tuner.record(ticks, true);
    } while (tuner.isOn() != pays);
    assertThat(tuner.pays()).isEqualTo(pays);
  }

  @Test
  void experimentPausesWithoutContentionAndKeepsItsVerdict() {
    run(2_000, 2_000, 1_000, true);
    run(30, 2_000, 1_000, false);
    assertThat(tuner.isContended()).isFalse();
    clockReads = 0;
    run(100, 2_000, 1_000, false);
    assertThat(clockReads).isZero();
    assertThat(run(1_000, 2_000, 1_000, true)).isLessThan(0.05);
  }

  @Test
  void strayWaitsDoNotLeaveALosingTechniqueOn() {
    run(1_000, 2_000, 1_000, true);
    int waitsFollowedByScouts = 0;
    for (int wait = 0; wait < 1_000; wait++) {
      // As a lock does, which records an acquisition that did not wait only if it scouted.
      nanos += MILLISECONDS.toNanos(20);
      ticks += 40_000;
      tuner.record(ticks, true);
      if (tuner.isOn()) {
        waitsFollowedByScouts++;
        run(20, 2_000, 1_000, false);
      }
    }
    assertThat(waitsFollowedByScouts).isBetween(1, 30);
  }

  @Test
  void clockIsReadOnFewAcquisitions() {
    run(200, 100, 100, true);
    assertThat(clockReads).isBetween(1, ticks / 2 / 100);
  }

  @Test
  void countersMayWrapRound() {
    ticks = Integer.MAX_VALUE - 1_000;
    nanos = Long.MAX_VALUE - 1_000_000;
    run(500, 2_000, 1_000, true);
    assertThat(run(1_000, 2_000, 1_000, true)).isLessThan(0.1);
  }

  @Test
  void countThatFallsBackDoesNotStallTheExperiment() {
    runUntilScoutingIs(false, 2_000);
    runUntilScoutingIs(true, 2_000); // a trial, which has just begun
    tuner.record(ticks - 1_000, true);
    assertThat(run(1_000, 2_000, 1_000, true)).isLessThan(0.1);
  }

  @Test
  void losingTechniqueRestsMostOfTheTimeAndIsStillTriedAgain() {
    assertThat(runWithRests(2_000, 2_000)).isBetween(0.8, 0.99);
    runWithRests(1_000, 500);
    assertThat(runWithRests(500, 500)).isLessThan(0.01);
    assertThat(run(500, 500, 1_000, true)).isGreaterThan(0.9);
  }

  /** As {@link #run}, resting whenever the tuner allows. Returns the share of the time rested. */
  private double runWithRests(int millis, int scoutedNanos) {
    long start = nanos;
    long rested = 0;
    while (nanos - start < MILLISECONDS.toNanos(millis)) {
      nanos += tuner.isOn() ? scoutedNanos : 1_000;
      ticks += 2;
      long rest = tuner.record(ticks, true) ? tuner.rest() : 0;
      nanos += rest;
      rested += rest;
    }
    return (double) rested / (nanos - start);
  }

  private void runUntilScoutingIs(boolean wanted, int scoutedNanos) {
    for (int i = 0; i < 10_000_000 && tuner.isOn() != wanted; i++) {
      nanos += tuner.isOn() ? scoutedNanos : 1_000;
      ticks += 2;
      tuner.record(ticks, true);
    }
    assertThat(tuner.isOn()).isEqualTo(wanted);
  }

  /** Simulates acquisitions for a while, and returns the share of that time spent scouting. */
  private double run(int millis, int scoutedNanos, int plainNanos, boolean contended) {
    long start = nanos;
    long scouting = 0;
    while (nanos - start < MILLISECONDS.toNanos(millis)) {
      scouting += tuner.isOn() ? scoutedNanos : 0;
      nanos += tuner.isOn() ? scoutedNanos : plainNanos;
      ticks += 2;
      tuner.record(ticks, contended);
    }
    return (double) scouting / (nanos - start);
  }
}
