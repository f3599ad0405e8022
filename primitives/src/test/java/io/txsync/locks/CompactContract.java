package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Footprint;
import io.txsync.testing.Worker;
import org.junit.jupiter.api.Test;

/** The memory that a lock with default settings may use. */
@SuppressWarnings("LockNotBeforeTry")
interface CompactContract extends LockFactory {
  @Test
  default void idleLockTakesAtMost256BytesEvenAfterContention() throws Exception {
    TxLock lock = newLock();
    assertThat(Footprint.bytesReachableFrom(lock)).isLessThanOrEqualTo(256);
    lock.lock();
    Worker<Void> waiter = enqueue(lock, () -> Acquire.SCOUTING.around(lock, () -> {}));
    lock.unlock();
    waiter.join();
    TxLock sibling = newLock(); // what all locks share is not this one's cost
    assertThat(Footprint.bytesReachableFrom(lock, sibling) - Footprint.bytesReachableFrom(sibling))
        .isLessThanOrEqualTo(256);
  }

  @Test
  default void uncontendedLockWithAScoutAllocatesNothing() throws Exception {
    TxLock lock = newLock();
    int rounds = 20_000;
    long bytes =
        Footprint.bytesAllocatedBy(
            () -> {
              for (int i = 0; i < rounds; i++) {
                lock.lock(() -> 1);
                lock.unlock();
              }
            });
    assertThat(bytes).isLessThan(rounds);
  }
}
