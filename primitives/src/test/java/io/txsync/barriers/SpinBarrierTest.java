package io.txsync.barriers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SpinBarrierTest implements TxBarrierContract {
  @Override
  public SpinBarrier newBarrier(int parties) {
    return new SpinBarrier(parties);
  }

  @Override
  public SpinBarrier newBarrier(int parties, Runnable action) {
    return new SpinBarrier(parties, action);
  }

  @Test
  void scoutIsIgnoredButMustNotBeNull() throws Exception {
    SpinBarrier barrier = newBarrier(2);
    AtomicInteger runs = new AtomicInteger();
    Worker<Integer> first = arrive(barrier, () -> barrier.await(runs::incrementAndGet));
    first.awaitParked();
    assertThatNullPointerException().isThrownBy(() -> barrier.await(null));
    assertThat(barrier.await(runs::incrementAndGet)).isZero();
    assertThat(first.join()).isOne();
    assertThat(runs).hasValue(0);
  }
}
