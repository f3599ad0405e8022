package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.testing.Crowd;
import io.txsync.testing.DefaultEngineOnly;
import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@DefaultEngineOnly
final class SnziTest {
  private final Snzi snzi = new Snzi();

  @Test
  void isNonZeroFromAnArrivalUntilItsDeparture() {
    for (int i = 0; i < 3; i++) {
      assertThat(snzi.isNonZero()).isFalse();
      Snzi.Arrival arrival = snzi.arrive();
      assertThat(snzi.isNonZero()).isTrue();
      arrival.depart();
    }
  }

  @Test
  void staysNonZeroUntilTheLastArrivalDepartsOnWhateverThread() throws Exception {
    List<Snzi.Arrival> arrivals = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      arrivals.add(Worker.call(snzi::arrive).join());
    }
    for (Snzi.Arrival arrival : arrivals) {
      assertThat(snzi.isNonZero()).isTrue();
      arrival.depart();
    }
    assertThat(snzi.isNonZero()).isFalse();
  }

  @Test
  void resetForgetsEarlierArrivalsAndTheirDeparturesHaveNoEffect() {
    Snzi.Arrival first = snzi.arrive();
    Snzi.Arrival second = snzi.arrive();
    Snzi.Arrival third = snzi.arrive();
    snzi.reset();
    assertThat(snzi.isNonZero()).isFalse();
    first.depart();
    assertThat(snzi.isNonZero()).isFalse();

    Snzi.Arrival later = snzi.arrive();
    second.depart();
    third.depart();
    assertThat(snzi.isNonZero()).isTrue();
    later.depart();
    assertThat(snzi.isNonZero()).isFalse();
  }

  @Test
  void lastDepartureAfterAResetLeavesItZero() {
    Snzi.Arrival arrival = snzi.arrive();
    snzi.reset();
    snzi.reset();
    arrival.depart();
    assertThat(snzi.isNonZero()).isFalse();
  }

  @Test
  void secondDepartureThrowsAndTakesNobodyElsesArrival() {
    Snzi.Arrival staying = snzi.arrive();
    Snzi.Arrival leaving = snzi.arrive();
    leaving.depart();
    assertThatIllegalStateException()
        .isThrownBy(leaving::depart)
        .withMessage("this arrival has already departed");
    assertThat(snzi.isNonZero()).isTrue();
    staying.depart();
    assertThatIllegalStateException().isThrownBy(staying::depart);
    isNonZeroFromAnArrivalUntilItsDeparture();
  }

  @Test
  void arrivalIsNotRolledBackWithATransaction() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                Stm.atomic(
                    () -> {
                      snzi.arrive();
                      throw new IllegalStateException();
                    }));
    assertThat(snzi.isNonZero()).isTrue();
  }

  @Test
  void toStringShowsTheState() {
    assertThat(snzi.toString()).endsWith("[zero]");
    snzi.arrive();
    assertThat(snzi.toString()).endsWith("[nonzero]");
  }

  @Test
  void everyThreadSeesItsOwnArrivalAndNoneIsLeftBehind() throws Exception {
    Crowd.start(
            4,
            id -> {
              for (int i = 0; i < 50_000; i++) {
                Snzi.Arrival arrival = snzi.arrive();
                assertThat(snzi.isNonZero()).isTrue();
                arrival.depart();
              }
            })
        .join();
    assertThat(snzi.isNonZero()).isFalse();
  }
}
