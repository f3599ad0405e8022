package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Worker;
import java.lang.reflect.Field;
import org.junit.jupiter.api.Test;

final class PhasesTest {
  /** That party has not checked that it has the stack to wake anybody. */
  @Test
  void sleeperFailsTheTripOfAPartyThatLookedBeforeItParked() throws Exception {
    AahtmBarrier barrier = new AahtmBarrier(2);
    Field field = AbstractBarrier.class.getDeclaredField("phases");
    field.setAccessible(true);
    Phases phases = (Phases) field.get(barrier);
    long afterOneArrival = phases.state() + 1;
    Worker<Integer> sleeper = Worker.call(barrier::await);
    sleeper.awaitParked();

    assertThat(phases.tryTrip(afterOneArrival)).isFalse();

    assertThat(barrier.await()).isZero();
    assertThat(sleeper.join()).isOne();
  }
}
