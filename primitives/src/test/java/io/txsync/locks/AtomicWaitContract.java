package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.isFreeForOthers;
import static io.txsync.stm.Waiter.awaitAsleep;
import static io.txsync.stm.Waiter.retryUnless;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.stm.TxRunnable;
import io.txsync.testing.Crowd;
import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * {@code TxLock.atomic} with a body that has to wait: for a change, or for an irrevocable block.
 */
interface AtomicWaitContract extends LockFactory {
  /** Where a transaction takes its lock. */
  enum Nesting {
    LOCK,
    LOCK_IN_LOCK,
    LOCK_IN_TRANSACTION,
    TRANSACTION_IN_LOCK;

    void run(TxLock lock, TxRunnable<Exception> body) throws Exception {
      switch (this) {
        case LOCK -> lock.atomic(body);
        case LOCK_IN_LOCK -> lock.atomic(() -> lock.atomic(body));
        case LOCK_IN_TRANSACTION -> Stm.atomic(() -> lock.atomic(body));
        case TRANSACTION_IN_LOCK -> lock.atomic(() -> Stm.atomic(body));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  default void retryReleasesTheLockForTheSleepAndTakesItAgain(Nesting nesting) throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    TxRunnable<Exception> body =
        () -> {
          retryUnless(cell.get() == 1);
          cell.set(lock.getHoldCount() * 10);
        };
    Worker<Void> waiter = Worker.run(() -> nesting.run(lock, body));
    awaitAsleep(waiter);
    assertThat(lock.isLocked()).isFalse();
    holding(
        lock,
        () -> {
          cell.set(1);
          Eventually.until("the waiter wants the lock back", lock::hasQueuedThreads);
          assertThat(cell.get()).isOne();
        });
    waiter.join();
    assertThat(cell.get()).isEqualTo(nesting == Nesting.LOCK_IN_LOCK ? 20 : 10);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void retryReleasesEveryLockOfTheTransaction() throws Exception {
    TxLock outer = newLock();
    TxLock inner = newLock();
    TxInt cell = new TxInt(0);
    Worker<Void> waiter =
        Worker.run(() -> outer.atomic(() -> inner.atomic(() -> retryUnless(cell.get() == 1))));
    awaitAsleep(waiter);
    assertThat(List.of(outer, inner)).noneMatch(TxLock::isLocked);
    inner.atomic(() -> outer.atomic(() -> cell.set(1)));
    waiter.join();
    assertThat(List.of(outer, inner)).noneMatch(TxLock::isLocked);
  }

  @ParameterizedTest
  @EnumSource
  default void retryIsRefusedIfTheLockIsAlsoHeldPlainly(Nesting nesting) throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    holding(
        lock,
        () -> {
          assertThatIllegalStateException()
              .isThrownBy(() -> nesting.run(lock, () -> retryUnless(cell.get() == 1)))
              .withMessageContaining("lock()");
          assertThat(lock.getHoldCount()).isOne();
        });
    assertThat(isFreeForOthers(lock)).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  default void interruptedRetryLeavesTheLockFree(Nesting nesting) throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    TxRunnable<Exception> body =
        () -> {
          cell.get();
          Stm.retryInterruptibly();
        };
    Worker<Void> waiter = Worker.run(() -> nesting.run(lock, body));
    awaitAsleep(waiter);
    waiter.interrupt();
    assertThat(waiter.failure()).isInstanceOf(InterruptedException.class);
    assertThat(lock.isLocked()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  default void writerGivesUpItsLockToAnIrrevocableBlock(Nesting nesting) throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(1);
    Gate gate = new Gate();
    TxRunnable<Exception> body =
        () -> {
          gate.pass();
          cell.set(cell.get() * 10);
        };
    Worker<Void> writer = Worker.run(() -> nesting.run(lock, body));
    gate.awaitArrivals(1);
    Stm.irrevocable(
        () -> {
          gate.open();
          lock.atomic(() -> cell.add(1));
        });
    writer.join();
    assertThat(cell.get()).isEqualTo(20);
    assertThat(lock.isLocked()).isFalse();
  }

  @Test
  default void irrevocableBlocksInsideAndAroundTheLockEachRunOnce() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    AtomicInteger runs = new AtomicInteger();
    TxRunnable<RuntimeException> body = () -> cell.set(runs.incrementAndGet());
    Crowd.start(
            2,
            id -> {
              for (int i = 0; i < 300; i++) {
                if (id == 0) {
                  lock.atomic(() -> Stm.irrevocable(body));
                } else {
                  Stm.irrevocable(() -> lock.atomic(body));
                }
              }
            })
        .join();
    assertThat(cell.get()).isEqualTo(600);
  }

  @Test
  @SuppressWarnings("LockNotBeforeTry")
  default void orElseDoesNotGoOnWithAnAttemptThatHasBackedOutOfItsLocks() throws Exception {
    TxLock outer = newLock();
    TxLock further = newLock();
    TxInt cell = new TxInt(0);
    AtomicInteger attempts = new AtomicInteger();
    TxRunnable<Exception> retryThenLock =
        () -> {
          try {
            retryUnless(cell.get() > 1);
          } finally {
            holding(further, () -> {});
          }
        };
    further.lock();
    Worker<Boolean> worker =
        Worker.call(
            () ->
                Stm.atomic(
                    () -> {
                      attempts.incrementAndGet();
                      outer.atomic(() -> cell.set(1));
                      Stm.orElse(retryThenLock, () -> {});
                      return outer.isHeldByCurrentThread();
                    }));
    Eventually.until("it backs out", () -> attempts.get() > 1 || worker.isDone());
    further.unlock();
    assertThat(worker.join()).isTrue();
  }
}
