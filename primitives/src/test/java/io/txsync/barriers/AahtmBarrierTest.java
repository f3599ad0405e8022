package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Scouting;
import io.txsync.stm.TxInt;
import io.txsync.testing.Crowd;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These scouts write ordinary memory, to report what they saw. */
class AahtmBarrierTest implements TxBarrierContract {
  @Override
  public AahtmBarrier newBarrier(int parties) {
    return new AahtmBarrier(parties);
  }

  @Override
  public AahtmBarrier newBarrier(int parties, Runnable action) {
    return new AahtmBarrier(parties, action);
  }

  @Test
  void earlyPartyScoutsOnceAfterBeingCountedAndTheLastNotAtAll() throws Exception {
    AahtmBarrier barrier = newBarrier(2);
    List<Integer> waitingSeen = new CopyOnWriteArrayList<>();
    Supplier<?> scout = () -> Scouting.isActive() && waitingSeen.add(barrier.getNumberWaiting());
    Worker<Integer> first = arrive(barrier, () -> barrier.await(scout));
    Worker.awaitIdle(List.of(first));
    assertThat(barrier.await(scout)).isZero();
    assertThat(first.join()).isOne();
    assertThat(waitingSeen).containsExactly(1);
  }

  @ParameterizedTest(name = "trips: {0}, reads a cell: {1}")
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void scoutEndsAtItsNextStepOnceThePhaseIsOver(boolean trips, boolean readsCell) throws Exception {
    AahtmBarrier barrier = newBarrier(2);
    Runnable step = readsCell ? new TxInt(0)::get : Scouting::checkpoint;
    Gate midway = new Gate();
    AtomicBoolean wentOn = new AtomicBoolean();
    Worker<Integer> first =
        Worker.call(
            () ->
                barrier.await(
                    () -> {
                      step.run();
                      midway.pass();
                      step.run();
                      return wentOn.getAndSet(true);
                    }));
    midway.awaitArrivals(1);
    if (trips) {
      assertThat(barrier.await()).as("a scout holds nobody up").isZero();
      midway.open();
      assertThat(first.join()).isOne();
    } else {
      barrier.reset();
      midway.open();
      assertThat(first.failure()).isInstanceOf(BrokenBarrierException.class);
    }
    assertThat(wentOn).isFalse();
  }

  @Test
  void scoutThatWritesThrowsLoopsOrUsesTheBarrierChangesNothing() throws Exception {
    AahtmBarrier barrier = newBarrier(2);
    TxInt cell = new TxInt(0);
    List<Supplier<?>> scouts =
        List.of(
            () -> cell.compareAndSet(0, 1),
            () -> {
              throw new StackOverflowError();
            },
            () -> Stream.generate(cell::get).anyMatch(value -> value < 0),
            () -> catchThrowable(barrier::await),
            () -> catchThrowable(barrier::reset));
    for (Supplier<?> scout : scouts) {
      Worker<Integer> first = arrive(barrier, () -> barrier.await(scout));
      Worker.awaitIdle(List.of(first));
      assertThat(barrier.await()).isZero();
      assertThat(first.join()).isOne();
      assertThat(cell.get()).isZero();
    }
  }

  @Test
  void interruptDuringAScoutBreaksTheBarrier() throws Exception {
    AahtmBarrier barrier = newBarrier(2);
    Gate midway = new Gate();
    Worker<Integer> first =
        Worker.call(
            () ->
                barrier.await(
                    () -> {
                      midway.pass();
                      return 1;
                    }));
    midway.awaitArrivals(1);
    first.interrupt();
    midway.open();
    assertThat(first.failure()).isInstanceOf(InterruptedException.class);
    assertThat(barrier.isBroken()).isTrue();
  }

  @Test
  void scoutingPartiesStayInStep() throws Exception {
    AahtmBarrier barrier = newBarrier(4);
    TxInt total = new TxInt(0);
    Crowd.start(
            4,
            id -> {
              for (int phase = 1; phase <= 500; phase++) {
                total.updateAndGet(value -> value + 1);
                barrier.await(() -> total.updateAndGet(value -> -1));
                assertThat(total.get()).isBetween(4 * phase, 4 * phase + 3);
              }
            })
        .join();
  }

  @Test
  void nullScoutIsRejectedBeforeArriving() throws Exception {
    AahtmBarrier barrier = newBarrier(2);
    assertThatNullPointerException().isThrownBy(() -> barrier.await(null));
    assertTrips(barrier);
  }
}
