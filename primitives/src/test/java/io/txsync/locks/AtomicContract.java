package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.txsync.stm.Stm;
import io.txsync.stm.TxCallable;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxRunnable;
import io.txsync.testing.Crowd;
import io.txsync.testing.Worker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code TxLock.atomic}, and locks inside transactions. */
@SuppressWarnings("LockNotBeforeTry")
interface AtomicContract extends LockFactory {
  @Test
  default void atomicCommitsOnceAndReleasesTheLock() {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    assertThat(lock.atomic(() -> cell.updateAndGet(value -> value + 1))).isOne();
    lock.atomic(() -> cell.set(cell.get() + lock.getHoldCount()));
    assertThat(cell.get()).isEqualTo(2);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void bodyThatThrowsIsRolledBackAndReleasesTheLock() {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    IOException failure = new IOException();
    TxRunnable<IOException> body =
        () -> {
          cell.set(1);
          throw failure;
        };
    assertThatThrownBy(() -> lock.atomic(body)).isSameAs(failure);
    assertThat(cell.get()).isZero();
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void atomicWaitsForTheHolder() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(1);
    lock.lock();
    Worker<Void> waiter = enqueue(lock, () -> lock.atomic(() -> cell.set(cell.get() * 10)));
    lock.atomic(() -> cell.set(cell.get() + 1));
    assertThat(lock.getHoldCount()).isOne();
    lock.unlock();
    waiter.join();
    assertThat(cell.get()).isEqualTo(20);
  }

  @ParameterizedTest(name = "commits: {0}")
  @ValueSource(booleans = {true, false})
  default void nestedAtomicHoldsItsLockUntilTheOuterTransactionEnds(boolean commits) {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    AtomicBoolean heldAfterwards = new AtomicBoolean();
    Throwable thrown =
        catchThrowable(
            () ->
                Stm.atomic(
                    () -> {
                      lock.atomic(() -> cell.set(1));
                      lock.atomic(() -> cell.set(2));
                      heldAfterwards.set(!isFreeForOthers(lock));
                      if (!commits) {
                        throw new IOException();
                      }
                    }));
    assertThat(thrown == null).isEqualTo(commits);
    assertThat(heldAfterwards).isTrue();
    assertThat(cell.get()).isEqualTo(commits ? 2 : 0);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void abandonedAttemptReleasesWhatItsNestedAtomicTook() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    List<Integer> holdsAtStart = new ArrayList<>();
    Stm.atomic(
        () -> {
          holdsAtStart.add(lock.getHoldCount());
          lock.atomic(() -> cell.set(cell.get() + 1));
          if (holdsAtStart.size() == 1) {
            Worker.run(() -> cell.set(10)).join();
          }
        });
    assertThat(holdsAtStart).containsExactly(0, 0);
    assertThat(cell.get()).isEqualTo(11);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void atomicBodiesAndPlainHoldersExcludeEachOther() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    TxRunnable<RuntimeException> increment = () -> cell.set(cell.get() + 1);
    Crowd.start(
            6,
            id -> {
              for (int i = 0; i < 500; i++) {
                switch (id % 3) {
                  case 0 ->
                      holding(lock, increment::run); // two transactions, which only the lock joins
                  case 1 -> lock.atomic(increment);
                  default -> Stm.atomic(() -> lock.atomic(increment));
                }
              }
            })
        .join();
    assertThat(cell.get()).isEqualTo(6 * 500);
  }

  @ParameterizedTest
  @EnumSource
  default void waitingOnAConditionInsideATransactionIsRefused(Await await) {
    TxLock lock = newLock();
    Condition condition = lock.newCondition();
    assertThatIllegalStateException()
        .isThrownBy(() -> lock.atomic(() -> await.on(condition)))
        .withMessageContaining("transaction");
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void nullScoutsAndBodiesAreRejectedAndTakeNothing() {
    TxLock lock = newLock();
    assertThatNullPointerException().isThrownBy(() -> lock.lock(null));
    assertThatNullPointerException()
        .isThrownBy(() -> lock.atomic((TxRunnable<RuntimeException>) null));
    assertThatNullPointerException()
        .isThrownBy(() -> lock.atomic((TxCallable<?, RuntimeException>) null));
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void transactionsThatUseTwoLocksInOppositeOrdersBothCommit() throws Exception {
    List<TxLock> locks = List.of(newLock(), newLock());
    TxInt cell = new TxInt(0);
    CountDownLatch bothHoldOne = new CountDownLatch(2);
    Crowd.start(
            2,
            id ->
                Stm.atomic(
                    () -> {
                      locks.get(id).atomic(() -> cell.set(cell.get() + 1));
                      bothHoldOne.countDown();
                      bothHoldOne.await();
                      locks.get(1 - id).atomic(() -> cell.set(cell.get() + 1));
                    }))
        .join();
    assertThat(cell.get()).isEqualTo(4);
    assertThat(locks).noneMatch(TxLock::isLocked);
  }

  @Test
  default void starvingTransactionKeepsItsLockAndSoBeatsTheHolders() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    Stm.atomic(
        () -> {
          int seen = cell.get();
          if (!lock.isHeldByCurrentThread()) { // then a holder always gets in first
            Worker.run(() -> holding(lock, () -> cell.set(seen + 1))).join();
          }
          lock.atomic(() -> cell.set(-1));
        });
    assertThat(cell.get()).isEqualTo(-1);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void transactionGivesUpItsLockToTheHolderOfOneItWaitsFor() throws Exception {
    TxLock kept = newLock();
    TxLock wanted = newLock();
    CountDownLatch bothHoldOne = new CountDownLatch(2);
    Worker<Void> holder =
        Worker.run(
            () ->
                holding(
                    wanted,
                    () -> {
                      bothHoldOne.countDown();
                      bothHoldOne.await();
                      holding(kept, () -> {});
                    }));
    Stm.atomic(
        () -> {
          kept.atomic(() -> {});
          bothHoldOne.countDown();
          bothHoldOne.await();
          holding(wanted, () -> {});
        });
    holder.join();
    assertThat(List.of(kept, wanted)).noneMatch(TxLock::isLocked);
  }
}
