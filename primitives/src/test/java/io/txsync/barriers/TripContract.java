package io.txsync.barriers;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.testing.Footprint;
import io.txsync.testing.PublicMethods;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Phases that end well. */
interface TripContract extends BarrierFactory {
  @Test
  default void declaresEveryPublicMethodOfCyclicBarrier() throws Exception {
    Class<?> type = newBarrier(1).getClass();
    for (Method model : PublicMethods.declaredBy(CyclicBarrier.class)) {
      assertThat(PublicMethods.counterpart(type, model).getDeclaringClass().getPackage())
          .as("the package that implements %s", model)
          .isEqualTo(type.getPackage());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {Integer.MIN_VALUE, -1, 0})
  default void partiesMustBePositive(int parties) {
    assertThatIllegalArgumentException().isThrownBy(() -> newBarrier(parties));
    assertThatIllegalArgumentException().isThrownBy(() -> newBarrier(parties, () -> {}));
  }

  @Test
  default void largestBarrierCountsItsArrivals() throws Exception {
    CyclicBarrier barrier = newBarrier(Integer.MAX_VALUE);
    Worker<Integer> party = arrive(barrier);
    assertThat(barrier.getParties()).isEqualTo(Integer.MAX_VALUE);
    assertThat(barrier.getNumberWaiting()).isOne();
    barrier.reset();
    assertThat(party.failure()).isInstanceOf(BrokenBarrierException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 8})
  default void arrivalIndexCountsDownToZeroInEveryPhase(int parties) throws Exception {
    CyclicBarrier barrier = newBarrier(parties, null);
    for (int phase = 0; phase < 3; phase++) {
      List<Worker<Integer>> early = new ArrayList<>();
      for (int i = 1; i < parties; i++) {
        early.add(arrive(barrier));
      }
      assertThat(barrier.getNumberWaiting()).isEqualTo(parties - 1);
      assertThat(early).noneMatch(Worker::isDone);
      assertThat(barrier.await()).isZero();
      assertThat(barrier.getNumberWaiting()).isZero();
      for (int i = 0; i < early.size(); i++) {
        assertThat(early.get(i).join()).isEqualTo(parties - 1 - i);
      }
    }
  }

  @Test
  default void lastPartyNeedsNoTimeAndTheLongestTimeoutDoesNotOverflow() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    Worker<Integer> first = arrive(barrier, () -> barrier.await(Long.MAX_VALUE, DAYS));
    first.awaitParked();
    assertThat(barrier.await(Long.MIN_VALUE, DAYS)).isZero();
    assertThat(first.join()).isOne();
  }

  @Test
  default void nullUnitIsRejectedBeforeArriving() throws Exception {
    CyclicBarrier barrier = newBarrier(2);
    assertThatNullPointerException().isThrownBy(() -> barrier.await(1, null));
    assertTrips(barrier);
  }

  @Test
  default void longWaitsUseNoProcessorAndOutlastStrayPermits() throws Exception {
    CyclicBarrier pair = newBarrier(2);
    CyclicBarrier trio = newBarrier(3);
    List<Worker<Integer>> parties =
        List.of(arrive(pair), arrive(trio), arrive(trio, () -> trio.await(1, DAYS)));
    parties.forEach(party -> LockSupport.unpark(party.thread()));
    Worker.awaitIdle(parties);
    pair.await();
    trio.await();
    for (Worker<Integer> party : parties) {
      assertThat(party.join()).isPositive();
    }
  }

  @Test
  default void partiesThatHaveLeftAreNotKeptAlive() throws Exception {
    CyclicBarrier barrier = newBarrier(2, () -> {});
    Worker<Integer> party = arrive(barrier);
    party.awaitParked();
    Worker<Integer> last = Worker.call(barrier::await);
    assertThat(party.join() + last.join()).isOne();
    List<Reference<Thread>> gone =
        List.of(new WeakReference<>(party.thread()), new WeakReference<>(last.thread()));
    party = null;
    last = null;
    Footprint.awaitCollected(gone);
    assertTrips(barrier);
  }
}
