package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Conditions: an interrupt before the wait, before the signal, and after it. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
interface ConditionInterruptContract extends LockFactory {
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNINTERRUPTIBLE")
  default void pendingInterruptIsThrownWithoutReleasingTheLock(Await await) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    lock.lock();
    Worker<Void> rival = enqueue(lock);
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> await.on(condition)).isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isFalse();
    assertThat(lock.hasQueuedThread(rival.thread())).isTrue();
    lock.unlock();
    rival.join();
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "UNINTERRUPTIBLE")
  default void interruptBeforeTheSignalIsThrownAndTheSignalGoesToTheNext(Await await)
      throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter =
        startWaiting(
            lock,
            () ->
                holding(
                    lock,
                    () -> {
                      assertThatThrownBy(() -> await.on(condition))
                          .isInstanceOf(InterruptedException.class);
                      assertThat(Thread.interrupted()).isFalse();
                      assertThat(lock.getHoldCount()).isEqualTo(2);
                    }));
    Worker<Void> next = startWaiting(lock, condition::await);
    holding(
        lock,
        () -> {
          waiter.interrupt();
          Eventually.until("the waiter gives up", () -> lock.hasQueuedThread(waiter.thread()));
          assertThat(lock.getWaitQueueLength(condition)).isOne();
          condition.signal();
        });
    waiter.join();
    next.join();
  }

  @ParameterizedTest
  @EnumSource
  default void interruptAfterTheSignalStaysPending(Await await) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter =
        startWaiting(
            lock,
            () -> {
              await.on(condition);
              assertThat(Thread.interrupted()).isTrue();
            });
    holding(
        lock,
        () -> {
          condition.signal();
          waiter.interrupt();
          Thread.sleep(2);
        });
    waiter.join();
  }

  @Test
  default void uninterruptibleWaitOutlastsInterruptsAndKeepsThem() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter =
        startWaiting(
            lock,
            () -> {
              Thread.currentThread().interrupt();
              condition.awaitUninterruptibly();
              assertThat(Thread.interrupted()).isTrue();
            });
    waiter.interrupt();
    Thread.sleep(5);
    holding(
        lock,
        () -> {
          assertThat(lock.hasWaiters(condition)).isTrue();
          condition.signal();
        });
    waiter.join();
  }

  @Test
  default void signalThatRacesAnInterruptWakesExactlyOneWaiter() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    for (int round = 0; round < 30; round++) {
      AtomicReference<Throwable> thrown = new AtomicReference<>();
      Worker<Void> first = startWaiting(lock, () -> thrown.set(catchThrowable(condition::await)));
      Worker<Void> second = startWaiting(lock, condition::await);
      lock.lock();
      first.interrupt();
      LockSupport.parkNanos(round % 3 * 10_000L);
      condition.signal();
      lock.unlock();
      first.join();
      holding(
          lock,
          () -> {
            assertThat(lock.hasWaiters(condition)).isEqualTo(thrown.get() == null);
            condition.signal();
          });
      second.join();
    }
  }
}
