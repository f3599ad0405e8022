package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.lang.reflect.Field;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** All that a barrier of this package must do: the JDK's contract and the stated differences. */
interface TxBarrierContract extends BarrierContract {
  @Test
  default void waitingInsideATransactionIsRefused() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    assertThat(Worker.call(() -> Stm.atomic(() -> barrier.await())).failure())
        .isInstanceOf(IllegalStateException.class);
    assertTrips(barrier);
  }

  @Test
  default void actionCannotWaitAtItsOwnBarrier() throws Exception {
    AtomicReference<CyclicBarrier> barrier = new AtomicReference<>();
    barrier.set(
        newBarrier(2, () -> assertThatIllegalStateException().isThrownBy(barrier.get()::await)));
    assertTrips(barrier.get());
  }

  @Test
  default void scoutNeitherArrivesNorResets() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    Worker<Integer> first = arrive(barrier);
    Scouting.run(() -> catchThrowable(barrier::await));
    Scouting.run(() -> catchThrowable(barrier::reset));
    assertThat(barrier.getNumberWaiting()).isOne();
    barrier.await();
    assertThat(first.join()).isOne();
  }

  @Test
  default void monitoringAnswersWhileTheActionRuns() throws Exception {
    Gate action = new Gate();
    CyclicBarrier barrier = newBarrier(1, action::pass);
    Worker<Integer> party = Worker.call(barrier::await);
    action.awaitArrivals(1);
    assertThat(barrier.isBroken()).isFalse();
    assertThat(barrier.getNumberWaiting()).isOne();
    action.open();
    party.join();
  }

  /** The real race needs a waker to stall for a whole phase, so this plays that waker's part. */
  @Test
  default void lateWakeUpFromThePhaseBeforeDoesNotCostASleeperItsOwn() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    Field phases = AbstractBarrier.class.getDeclaredField("phases");
    phases.setAccessible(true);
    Worker<Integer> first = arrive(barrier);
    first.awaitParked();
    ((Phases) phases.get(barrier)).sleepers.wakeAll();
    Worker.awaitIdle(List.of(first));
    barrier.await();
    assertThat(first.join()).isOne();
  }
}
