package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import io.txsync.testing.Footprint;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;

/** All that a lock of this package must do. */
interface TxLockContract extends LockContract, AtomicContract, AtomicWaitContract, InScoutContract {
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

  @Test
  @SuppressWarnings("WaitNotInLoop")
  default void uninterruptibleWaitInAStoppedForkJoinPoolUsesNoProcessor() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    AtomicReference<Thread> waiter = new AtomicReference<>();
    AtomicBoolean keptInterrupt = new AtomicBoolean();
    ForkJoinPool pool = new ForkJoinPool(1);
    pool.execute(
        () -> {
          lock.lock();
          try {
            waiter.set(Thread.currentThread());
            condition.awaitUninterruptibly();
            keptInterrupt.set(Thread.interrupted());
          } finally {
            lock.unlock();
          }
        });
    Eventually.until("the task starts", () -> waiter.get() != null);
    pool.shutdownNow();
    try {
      Worker.awaitIdleThreads(List.of(waiter.get()));
    } finally {
      holding(lock, condition::signal);
    }
    Eventually.until("the task ends with the pool's interrupt", keptInterrupt::get);
  }
}
