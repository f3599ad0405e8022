package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;

/** What a contract needs from an implementation, and how it puts threads at the barrier. */
interface BarrierFactory {
  CyclicBarrier newBarrier(int parties, Runnable action);

  CyclicBarrier newBarrier(int parties);

  /** Starts {@code body}, and returns once the barrier has counted it. Not for the last party. */
  default <T> Worker<T> arrive(CyclicBarrier barrier, Callable<T> body) throws Exception {
    int before = barrier.getNumberWaiting();
    Worker<T> party = Worker.call(body);
    Eventually.until("the party arrives", () -> barrier.getNumberWaiting() > before);
    return party;
  }

  default Worker<Integer> arrive(CyclicBarrier barrier) throws Exception {
    return arrive(barrier, barrier::await);
  }

  /** Checks that a barrier of two parties is whole and empty, by tripping it. */
  default void assertTrips(CyclicBarrier barrier) throws Exception {
    assertThat(barrier.isBroken()).isFalse();
    assertThat(barrier.getNumberWaiting()).isZero();
    Worker<Integer> first = arrive(barrier);
    assertThat(Worker.call(barrier::await).join()).isZero();
    assertThat(first.join()).isOne();
  }
}
