package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.PublicMethods;
import io.txsync.testing.Serialization;
import io.txsync.testing.Worker;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holding a lock: reentrancy, owner checks, and copies. */
@SuppressWarnings("LockNotBeforeTry")
interface OwnershipContract extends LockFactory {
  /** What the lock under test should answer to {@code isFair}. */
  default boolean isMeantToBeFair() {
    return false;
  }

  @Test
  default void hasEveryPublicMethodOfReentrantLock() throws Exception {
    Class<?> type = newLock().getClass();
    for (Method model : PublicMethods.declaredBy(ReentrantLock.class)) {
      assertThat(PublicMethods.counterpart(type, model).getDeclaringClass())
          .isNotEqualTo(Object.class);
      if (!model.getName().equals("toString")) {
        PublicMethods.counterpart(TxLock.class, model);
      }
    }
  }

  @Test
  default void newLockIsFreeAndHasTheFairnessItWasGiven() {
    TxLock lock = newLock();
    assertThat(lock.isLocked()).isFalse();
    assertThat(lock.isHeldByCurrentThread()).isFalse();
    assertThat(lock.getHoldCount()).isZero();
    assertThat(lock.isFair()).isEqualTo(isMeantToBeFair());
  }

  @ParameterizedTest
  @EnumSource
  default void lockIsHeldUntilEveryHoldIsReleased(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    for (int holds = 1; holds <= 3; holds++) {
      acquire.on(lock);
      assertThat(lock.getHoldCount()).isEqualTo(holds);
    }
    assertThat(lock.tryLock()).isTrue();
    for (int holds = 4; holds > 0; holds--) {
      assertThat(lock.getHoldCount()).isEqualTo(holds);
      assertThat(lock.isHeldByCurrentThread()).isTrue();
      assertThat(isFreeForOthers(lock)).isFalse();
      lock.unlock();
    }
    assertThat(isFreeForOthers(lock)).isTrue();
    assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
  }

  @ParameterizedTest
  @EnumSource
  default void ownerReentersAheadOfWaiters(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    acquire.around(lock, () -> assertThat(lock.getHoldCount()).isEqualTo(2));
    lock.unlock();
    waiter.join();
  }

  @Test
  default void otherThreadsNeitherHoldNorReleaseTheLock() throws Exception {
    TxLock lock = newLock();
    lock.lock();
    lock.lock();
    Worker.run(
            () -> {
              assertThat(lock.isLocked()).isTrue();
              assertThat(lock.isHeldByCurrentThread()).isFalse();
              assertThat(lock.getHoldCount()).isZero();
              assertThatThrownBy(lock::unlock).isInstanceOf(IllegalMonitorStateException.class);
            })
        .join();
    assertThat(lock.getHoldCount()).isEqualTo(2);
  }

  @Test
  default void lockStaysHeldAfterItsOwnerDies() throws Exception {
    TxLock lock = newLock();
    Worker<Void> owner = Worker.run(lock::lock);
    owner.thread().join();
    assertThat(lock.tryLock()).isFalse();
  }

  @Test
  default void nullArgumentsAreRejectedAndTakeNothing() {
    TxLock lock = newLock();
    assertThatNullPointerException().isThrownBy(() -> lock.tryLock(1, null));
    assertThatNullPointerException().isThrownBy(() -> lock.hasQueuedThread(null));
    assertThatNullPointerException().isThrownBy(() -> lock.hasWaiters(null));
    assertThatNullPointerException().isThrownBy(() -> lock.getWaitQueueLength(null));
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void copyOfABusyLockIsFreeAndIndependent() throws Exception {
    TxLock lock = newLock();
    lock.lock();
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    TxLock copy = Serialization.copy(lock);
    assertThat(copy).hasSameClassAs(lock);
    assertThat(copy.isFair()).isEqualTo(lock.isFair());
    assertThat(copy.isLocked()).isFalse();
    assertThat(copy.hasQueuedThreads()).isFalse();
    holding(copy, () -> assertThat(copy.getHoldCount()).isOne());
    lock.unlock();
    lock.unlock();
    waiter.join();
  }

  @Test
  default void copyOfAConditionBelongsToTheCopyOfItsLock() throws Exception {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    Worker<Void> original = startWaiting(lock, condition::await);
    List<Object> copies = Serialization.copy(List.of(condition, lock));
    Condition conditionCopy = (Condition) copies.get(0);
    TxLock lockCopy = (TxLock) copies.get(1);
    holding(lockCopy, () -> assertThat(lockCopy.hasWaiters(conditionCopy)).isFalse());
    Worker<Void> waiter = startWaiting(lockCopy, conditionCopy::await);
    holding(lockCopy, conditionCopy::signal);
    waiter.join();
    holding(lock, condition::signal);
    original.join();
  }
}
