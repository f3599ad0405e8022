package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Footprint;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What waiting may cost in processor time and memory. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
interface ResourceContract extends LockFactory {
  @ParameterizedTest(name = "after long use by one thread: {0}")
  @ValueSource(booleans = {false, true})
  default void longWaitsForTheLockUseNoProcessor(boolean usedAlone) throws Exception {
    List<TxLock> locks = new ArrayList<>();
    List<Worker<Void>> waiters = new ArrayList<>();
    for (Acquire acquire : Acquire.values()) {
      TxLock lock = newLock(); // one each, so that every kind of waiter is first in a line
      if (usedAlone) {
        Locks.useAlone(lock);
      }
      lock.lock();
      locks.add(lock);
      for (int i = 0; i < 2; i++) {
        waiters.add(
            enqueue(
                lock,
                () -> {
                  if (acquire == Acquire.PLAIN) {
                    Thread.currentThread().interrupt(); // makes a bare park return at once
                  }
                  acquire.around(
                      lock,
                      () -> assertThat(Thread.interrupted()).isEqualTo(acquire == Acquire.PLAIN));
                }));
      }
    }
    Worker.awaitIdle(waiters);
    locks.forEach(TxLock::unlock);
    for (Worker<Void> waiter : waiters) {
      waiter.join();
    }
  }

  @Test
  default void longWaitsOnAConditionUseNoProcessor() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    List<Worker<Void>> waiters = new ArrayList<>();
    for (Await await : Await.values()) {
      waiters.add(startWaiting(lock, () -> await.on(condition)));
    }
    Worker<Void> interrupted = startWaiting(lock, condition::awaitUninterruptibly);
    interrupted.interrupt();
    waiters.add(interrupted);
    Worker.awaitIdle(waiters);
    holding(
        lock,
        () -> {
          condition.signalAll();
          waiters.forEach(Worker::interrupt); // now they wait for the lock, uninterruptibly
          Worker.awaitIdle(waiters);
        });
    for (Worker<Void> waiter : waiters) {
      waiter.join();
    }
  }

  @Test
  default void threadsThatGaveUpAreNotKeptAlive() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> signalled = startWaiting(lock, condition::await);
    List<Reference<Thread>> gone = new ArrayList<>();
    gone.add(afterGivingUp(lock, () -> holding(lock, () -> condition.awaitNanos(1_000)), false));
    lock.lock();
    Worker<Void> queued = enqueue(lock);
    gone.add(afterGivingUp(lock, () -> lock.tryLock(1, MILLISECONDS), false));
    gone.add(
        afterGivingUp(
            lock,
            () ->
                assertThatThrownBy(lock::lockInterruptibly)
                    .isInstanceOf(InterruptedException.class),
            true));
    Footprint.awaitCollected(gone);
    assertThat(lock.getQueueLength()).isOne();
    condition.signal();
    lock.unlock();
    queued.join();
    signalled.join();
  }

  @Test
  default void timeoutsDoNotMakeTheLockGrow() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    long before = Footprint.bytesReachableFrom(lock, condition);
    holding(
        lock,
        () -> {
          for (int i = 0; i < 200; i++) {
            assertThat(condition.await(1, NANOSECONDS)).isFalse();
          }
          Worker.run(
                  () -> {
                    for (int i = 0; i < 200; i++) {
                      assertThat(lock.tryLock(1, MICROSECONDS)).isFalse();
                    }
                  })
              .join();
        });
    assertThat(Footprint.bytesReachableFrom(lock, condition)).isLessThan(before + 256);
  }

  private static Reference<Thread> afterGivingUp(TxLock lock, Task wait, boolean interrupt)
      throws Exception {
    Worker<Void> worker = enqueue(lock, wait);
    if (interrupt) {
      worker.interrupt();
    }
    worker.join();
    return new WeakReference<>(worker.thread());
  }
}
