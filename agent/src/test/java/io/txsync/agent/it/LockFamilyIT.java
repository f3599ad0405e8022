package io.txsync.agent.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.locks.AahtmMutex;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.AahtmTatasLock;
import io.txsync.locks.EagerSubscriptionLock;
import io.txsync.locks.HleLock;
import io.txsync.locks.LazySubscriptionLock;
import io.txsync.locks.ScoutPolicy;
import io.txsync.locks.TxLock;
import io.txsync.stm.TxInt;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** The locks without tickets, under the agent. */
class LockFamilyIT {
  private final TxInt cell = new TxInt(0);

  @Test
  void bareLockScoutsAtEveryAahtmLock() throws Exception {
    ScoutPolicy always = ScoutPolicy.always();
    for (TxLock lock :
        List.of(
            new AahtmTatasLock(always),
            new AahtmPriorityTatasLock(always),
            new AahtmMutex(new ReentrantLock(), always))) {
      cell.set(0);
      assertThat(Scouts.endingsOf(() -> increment(lock)))
          .as("%s", lock)
          .containsExactly(Scouts.UNLOCK);
      assertThat(lock.stats().scouts()).isPositive();
      assertThat(lock.stats().acquisitions()).isEqualTo(cell.get());
    }
  }

  @Test
  void elidingLocksElideAndCanStillBeTaken() {
    for (TxLock lock :
        List.<TxLock>of(
            new HleLock(new AahtmTatasLock()),
            new EagerSubscriptionLock(),
            new LazySubscriptionLock())) {
      cell.set(0);
      lock.atomic(() -> cell.set(cell.get() + 1));
      increment(lock);
      assertThat(cell.get()).isEqualTo(2);
      assertThat(lock.stats().commits()).isOne();
      assertThat(lock.stats().acquisitions()).isOne();
    }
  }

  private void increment(Lock lock) {
    lock.lock();
    try {
      cell.set(cell.get() + 1);
    } finally {
      lock.unlock();
    }
  }
}
