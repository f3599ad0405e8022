package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a fair lock adds. */
@SuppressWarnings("LockNotBeforeTry")
interface FifoContract extends OwnershipContract {
  @Override
  default boolean isMeantToBeFair() {
    return true;
  }

  @ParameterizedTest
  @EnumSource
  default void threadThatReleasesAndAsksAgainGoesToTheBack(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    for (int round = 0; round < 15; round++) {
      List<Integer> order = new ArrayList<>();
      lock.lock();
      int waiters = 1 + round % 3;
      for (int i = 0; i < waiters; i++) {
        int place = i;
        enqueue(lock, () -> acquire.around(lock, () -> order.add(place)));
      }
      lock.unlock();
      acquire.around(
          lock, () -> assertThat(order).isEqualTo(IntStream.range(0, waiters).boxed().toList()));
    }
  }
}
