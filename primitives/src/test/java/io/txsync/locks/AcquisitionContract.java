package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.testing.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Waiting for a lock, and giving up. */
@SuppressWarnings("LockNotBeforeTry")
interface AcquisitionContract extends LockFactory {
  @ParameterizedTest
  @EnumSource
  default void waiterGetsTheLockOnlyAfterItsRelease(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    AtomicBoolean released = new AtomicBoolean();
    lock.lock();
    Worker<Void> waiter =
        enqueue(lock, () -> acquire.around(lock, () -> assertThat(released).isTrue()));
    waiter.awaitParked();
    LockSupport.unpark(waiter.thread()); // a stray permit is not a release
    Thread.sleep(2);
    released.set(true);
    lock.unlock();
    waiter.join();
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0, 1})
  default void tryLockWithNoTimeTakesOnlyAFreeLock(long nanos) throws Exception {
    TxLock lock = newLock();
    assertThat(lock.tryLock(nanos, NANOSECONDS)).isTrue();
    assertThat(Worker.call(() -> lock.tryLock(nanos, NANOSECONDS)).join()).isFalse();
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  @Test
  default void tryLockWaitsOutItsWholeTimeout() throws Exception {
    TxLock lock = newLock();
    lock.lock();
    Worker.run(
            () -> {
              long start = System.nanoTime();
              LockSupport.unpark(Thread.currentThread());
              assertThat(lock.tryLock(15, MILLISECONDS)).isFalse();
              assertThat(System.nanoTime() - start)
                  .isGreaterThanOrEqualTo(MILLISECONDS.toNanos(15));
            })
        .join();
  }

  @ParameterizedTest
  @EnumSource(names = {"INTERRUPTIBLE", "TIMED"})
  default void pendingInterruptIsThrownEvenIfNoWaitIsNeeded(Acquire acquire) {
    TxLock lock = newLock();
    for (int holds = 0; holds < 2; holds++) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> acquire.on(lock)).isInstanceOf(InterruptedException.class);
      assertThat(Thread.interrupted()).isFalse();
      assertThat(lock.getHoldCount()).isEqualTo(holds);
      lock.lock();
    }
  }

  @Test
  default void untimedTryLockIgnoresAnInterrupt() {
    TxLock lock = newLock();
    Thread.currentThread().interrupt();
    assertThat(lock.tryLock()).isTrue();
    assertThat(Thread.interrupted()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"INTERRUPTIBLE", "TIMED"})
  default void interruptEndsTheWaitAndIsCleared(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    lock.lock();
    Worker<Void> waiter =
        enqueue(
            lock,
            () -> {
              assertThatThrownBy(() -> acquire.on(lock)).isInstanceOf(InterruptedException.class);
              assertThat(Thread.interrupted()).isFalse();
              assertThat(lock.isHeldByCurrentThread()).isFalse();
            });
    waiter.awaitParked();
    waiter.interrupt();
    waiter.join();
    assertThat(lock.hasQueuedThreads()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SCOUTING"})
  default void uninterruptibleWaiterKeepsItsInterruptForLater(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    lock.lock();
    Worker<Void> waiter =
        enqueue(lock, () -> acquire.around(lock, () -> assertThat(Thread.interrupted()).isTrue()));
    waiter.awaitParked();
    waiter.interrupt();
    Thread.sleep(2);
    assertThat(lock.hasQueuedThread(waiter.thread())).isTrue();
    lock.unlock();
    waiter.join();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  default void waiterLeavesFromAnyPlaceWithoutStrandingTheOthers(int place) throws Exception {
    TxLock lock = newLock();
    lock.lock();
    List<Worker<Void>> waiters = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      waiters.add(enqueue(lock, () -> Acquire.INTERRUPTIBLE.around(lock, () -> {})));
    }
    Worker<Void> leaver = waiters.remove(place);
    leaver.interrupt();
    assertThat(leaver.failure()).isInstanceOf(InterruptedException.class);
    waiters.add(enqueue(lock));
    assertThat(lock.getQueueLength()).isEqualTo(3);
    lock.unlock();
    for (Worker<Void> waiter : waiters) {
      waiter.join();
    }
  }

  @Test
  default void timedOutWaiterDoesNotStrandItsSuccessor() throws Exception {
    TxLock lock = newLock();
    lock.lock();
    Worker<Void> leaver = enqueue(lock, () -> assertThat(lock.tryLock(20, MILLISECONDS)).isFalse());
    Worker<Void> successor = enqueue(lock);
    leaver.join();
    lock.unlock();
    successor.join();
  }

  @Test
  default void waiterThatLeavesAsTheLockIsReleasedPassesItsWakeUpOn() throws Exception {
    TxLock lock = newLock();
    for (int round = 0; round < 20; round++) {
      lock.lock();
      Worker<Void> leaver =
          enqueue(
              lock,
              () -> {
                Throwable thrown =
                    catchThrowable(() -> Acquire.INTERRUPTIBLE.around(lock, () -> {}));
                assertThat(thrown == null || thrown instanceof InterruptedException).isTrue();
              });
      Worker<Void> successor = enqueue(lock);
      leaver.awaitParked();
      successor.awaitParked();
      leaver.interrupt();
      lock.unlock();
      leaver.join();
      successor.join();
    }
  }
}
