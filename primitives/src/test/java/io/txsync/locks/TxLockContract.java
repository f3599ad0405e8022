package io.txsync.locks;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Footprint;
import org.junit.jupiter.api.Test;

/** All that a lock of this package must do. */
interface TxLockContract extends LockContract, AtomicContract, InScoutContract {
  @Test
  default void uncontendedUseAllocatesNothing() throws Exception {
    TxLock lock = newLock();
    int rounds = 20_000;
    long bytes =
        Footprint.bytesAllocatedBy(
            () -> {
              for (int i = 0; i < rounds; i++) {
                lock.lock();
                try {
                  lock.lockInterruptibly();
                  lock.unlock();
                } finally {
                  lock.unlock();
                }
                if (lock.tryLock(1, SECONDS)) {
                  lock.unlock();
                }
              }
            });
    assertThat(bytes)
        .as("under a byte a round, which leaves room for the JVM's own")
        .isLessThan(rounds);
  }
}
