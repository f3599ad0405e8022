package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Scouting;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How a lock answers a scout. These scouts write ordinary memory, to report what they saw. */
@SuppressWarnings("LockNotBeforeTry")
interface InScoutContract extends LockFactory {
  @ParameterizedTest
  @EnumSource
  default void scoutPassesThroughALockThatAnotherThreadHolds(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    lock.lock();
    assertThat(
            Worker.call(
                    () ->
                        scoutFinishes(
                            () ->
                                acquire.around(
                                    lock,
                                    () -> {
                                      assertThat(lock.tryLock()).isTrue();
                                      assertThat(lock.isHeldByCurrentThread()).isTrue();
                                      assertThat(lock.getHoldCount()).isPositive();
                                      assertThat(lock.atomic(() -> 7)).isEqualTo(7);
                                    })))
                .join())
        .isTrue();
    assertThat(lock.getHoldCount()).isOne();
  }

  @ParameterizedTest
  @EnumSource
  default void scoutLeavesAFreeLockFree(Acquire acquire) {
    TxLock lock = newLock();
    assertThat(scoutFinishes(() -> acquire.on(lock))).isTrue();
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void scoutNeitherSignalsNorReleasesForItsThread() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> waiter = startWaiting(lock, condition::await);
    holding(
        lock,
        () -> {
          assertThat(
                  scoutFinishes(
                      () -> {
                        condition.signal();
                        condition.signalAll();
                        lock.unlock();
                      }))
              .isTrue();
          assertThat(lock.getHoldCount()).isOne();
          assertThat(lock.hasWaiters(condition)).isTrue();
          condition.signal();
        });
    waiter.join();
  }

  @ParameterizedTest
  @EnumSource
  default void waitingOnAConditionEndsTheScout(Await await) throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker.run(
            () ->
                holding(
                    lock,
                    () -> {
                      assertThat(scoutFinishes(() -> await.on(condition))).isFalse();
                      assertThat(lock.getHoldCount()).isOne();
                      assertThat(lock.hasWaiters(condition)).isFalse();
                    }))
        .join();
  }

  private static boolean scoutFinishes(Task scout) {
    AtomicBoolean finished = new AtomicBoolean();
    Scouting.run(
        () -> {
          finished.set(catchThrowable(scout::run) == null);
          return finished;
        });
    return finished.get();
  }
}
