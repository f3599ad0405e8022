package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Eventually;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.ArrayDeque;
import java.util.Date;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Conditions: signals, timeouts and owner checks. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop", "JavaUtilDate"})
interface ConditionContract extends LockFactory {
  @ParameterizedTest
  @EnumSource
  default void awaitGivesUpEveryHoldAndGetsThemBack(Await await) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter =
        startWaiting(
            lock,
            () ->
                holding(
                    lock,
                    () -> {
                      await.on(condition);
                      assertThat(lock.getHoldCount()).isEqualTo(2);
                    }));
    holding(
        lock,
        () -> {
          assertThat(lock.getHoldCount()).isOne();
          assertThat(lock.hasWaiters(condition)).isTrue();
          condition.signal();
          assertThat(lock.hasWaiters(condition)).isFalse();
          assertThat(lock.hasQueuedThread(waiter.thread())).isTrue();
        });
    waiter.join();
    assertThat(lock.isLocked()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  default void onlyTheOwnerMayWait(Await await) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    assertThatThrownBy(() -> await.on(condition)).isInstanceOf(IllegalMonitorStateException.class);
    lock.lock();
    assertThat(Worker.run(() -> await.on(condition)).failure())
        .isInstanceOf(IllegalMonitorStateException.class);
    assertThat(lock.hasWaiters(condition)).isFalse();
  }

  @Test
  default void onlyTheOwnerMaySignalOrCountWaiters() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker.run(lock::lock).join();
    List<Task> calls =
        List.of(
            condition::signal,
            condition::signalAll,
            () -> lock.hasWaiters(condition),
            () -> lock.getWaitQueueLength(condition));
    for (Task call : calls) {
      assertThatThrownBy(call::run).isInstanceOf(IllegalMonitorStateException.class);
    }
  }

  @Test
  default void anotherLocksConditionIsRejected() {
    TxLock lock = newLock();
    lock.lock();
    for (Condition foreign :
        List.of(newLock().newCondition(), new ReentrantLock().newCondition())) {
      assertThatIllegalArgumentException().isThrownBy(() -> lock.hasWaiters(foreign));
      assertThatIllegalArgumentException().isThrownBy(() -> lock.getWaitQueueLength(foreign));
    }
  }

  @Test
  default void signalWakesOnlyTheLongestWaiter() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Deque<Worker<Void>> waiters = new ArrayDeque<>();
    for (int i = 0; i < 3; i++) {
      waiters.add(startWaiting(lock, condition::await));
    }
    while (!waiters.isEmpty()) {
      holding(
          lock,
          () -> {
            assertThat(lock.getWaitQueueLength(condition)).isEqualTo(waiters.size());
            condition.signal();
          });
      waiters.remove().join();
    }
  }

  @Test
  default void signalAllWakesTheWaitersOfItsOwnConditionInOrder() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Condition other = lock.newCondition();
    Worker<Void> bystander = startWaiting(lock, other::await);
    List<Await> order = new CopyOnWriteArrayList<>();
    for (Await await : Await.values()) {
      startWaiting(
          lock,
          () -> {
            await.on(condition);
            order.add(await);
          });
    }
    holding(lock, condition::signalAll);
    Eventually.until("all have woken", () -> order.size() == Await.values().length);
    assertThat(order).containsExactly(Await.values());
    holding(
        lock,
        () -> {
          assertThat(lock.getWaitQueueLength(other)).isOne();
          other.signal();
        });
    bystander.join();
  }

  @Test
  default void timedWaitsRunTheirCourseDespiteAnEarlierSignal() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    lock.lock();
    lock.lock();
    condition.signal();
    condition.signalAll();
    long start = System.nanoTime();
    LockSupport.unpark(Thread.currentThread());
    assertThat(condition.await(10, MILLISECONDS)).isFalse();
    assertThat(condition.awaitNanos(MILLISECONDS.toNanos(10))).isNotPositive();
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(20));
    long deadline = System.currentTimeMillis() + 10;
    assertThat(condition.awaitUntil(new Date(deadline))).isFalse();
    assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(deadline);
    assertThat(lock.getHoldCount()).isEqualTo(2);
    assertThat(lock.hasWaiters(condition)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0})
  default void waitWithNoTimeLeftTimesOut(long time) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker.run(
            () ->
                holding(
                    lock,
                    () -> {
                      assertThat(condition.awaitNanos(time)).isNotPositive();
                      assertThat(condition.await(time, DAYS)).isFalse();
                      assertThat(condition.awaitUntil(new Date(time))).isFalse();
                    }))
        .join();
  }

  @Test
  default void nullTimesAreRejectedWithTheLockStillHeld() {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    lock.lock();
    assertThatNullPointerException().isThrownBy(() -> condition.await(1, null));
    assertThatNullPointerException().isThrownBy(() -> condition.awaitUntil(null));
    assertThat(lock.getHoldCount()).isOne();
  }

  @Test
  default void waitSignalledInTimeSucceedsHoweverLateTheLockComes() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Eventually.until(
        "a signal beats the timeout",
        () -> {
          AtomicBoolean result = new AtomicBoolean();
          Worker<Void> waiter =
              startWaiting(lock, () -> result.set(condition.await(20, MILLISECONDS)));
          Worker<Void> next = startWaiting(lock, condition::await);
          lock.lock();
          condition.signal();
          boolean reachedWaiter = lock.hasWaiters(condition); // or else it went to the next one
          condition.signal();
          Thread.sleep(25);
          lock.unlock();
          waiter.join();
          next.join();
          assertThat(result.get()).isEqualTo(reachedWaiter);
          return reachedWaiter;
        });
  }

  @Test
  default void forkJoinPoolAddsAThreadForTheTaskThatWillSignal() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    for (Await await : List.of(Await.UNTIMED, Await.UNINTERRUPTIBLE)) {
      ForkJoinPool pool = new ForkJoinPool(1);
      try {
        Future<Boolean> waiter =
            pool.submit(
                () -> {
                  holding(
                      lock,
                      () -> {
                        pool.execute(
                            () -> {
                              lock.lock();
                              condition.signal();
                              lock.unlock();
                            });
                        await.on(condition);
                      });
                  return true;
                });
        Eventually.until("the waiter is signalled", waiter::isDone); // get() might run the task
        assertThat(waiter.get()).isTrue();
      } finally {
        pool.shutdownNow();
      }
    }
  }

  @Test
  default void signalReachesAForkJoinWorkerWhoseThreadFactoryParks() throws Exception {
    var lock = newLock();
    Condition condition = lock.newCondition();
    CountDownLatch inFactory = new CountDownLatch(1);
    CountDownLatch signalled = new CountDownLatch(1);
    ForkJoinPool pool =
        new ForkJoinPool(
            1,
            owner -> {
              if (ForkJoinTask.inForkJoinPool()) { // the waiter is asking for a stand-in
                inFactory.countDown();
                while (signalled.getCount() > 0) {
                  LockSupport.parkNanos(1_000_000);
                }
                LockSupport.parkNanos(1_000_000); // uses up the permit, if that is still there
              }
              return ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(owner);
            },
            null,
            false);
    try {
      Future<Boolean> waiter =
          pool.submit(
              () -> {
                pool.execute(() -> {}); // so that the pool has work for a stand-in
                holding(lock, condition::awaitUninterruptibly);
                return true;
              });
      inFactory.await();
      holding(lock, condition::signal);
      signalled.countDown();
      Eventually.until("the waiter is signalled", waiter::isDone);
    } finally {
      pool.shutdownNow();
    }
  }
}
