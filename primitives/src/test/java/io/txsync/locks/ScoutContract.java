package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static io.txsync.locks.Locks.startWaiting;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.Scouting;
import io.txsync.stm.Stm;
import io.txsync.stm.TxInt;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Locks whose first waiter runs its scout: whatever that does, the lock works as usual. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
interface ScoutContract extends LockFactory {
  /** What a careless scout might do. */
  enum Mischief {
    THROWS,
    THROWS_AN_ERROR,
    WRITES_A_CELL,
    LOOPS_ON_A_CELL,
    LOOPS_ON_THE_LOCK,
    LOOPS_ON_CHECKPOINTS,
    TAKES_THE_LOCK,
    RELEASES_THE_LOCK,
    TAKES_ANOTHER_LOCK,
    RELEASES_ANOTHER_LOCK,
    SIGNALS,
    AWAITS,
    CLEARS_THE_INTERRUPT;

    void commit(TxLock lock, TxLock other, Condition condition, TxInt cell) {
      switch (this) {
        case THROWS -> throw new IllegalStateException();
        case THROWS_AN_ERROR -> throw new StackOverflowError();
        case WRITES_A_CELL -> cell.set(1);
        case LOOPS_ON_A_CELL -> forever(cell::get);
        case LOOPS_ON_THE_LOCK -> forever(lock::tryLock);
        case LOOPS_ON_CHECKPOINTS -> forever(Scouting::checkpoint);
        case TAKES_THE_LOCK -> lock.lock(() -> 1);
        case RELEASES_THE_LOCK -> lock.unlock();
        case TAKES_ANOTHER_LOCK -> other.lock();
        case RELEASES_ANOTHER_LOCK -> other.unlock();
        case SIGNALS -> condition.signalAll();
        case AWAITS -> condition.awaitUninterruptibly();
        case CLEARS_THE_INTERRUPT -> Thread.interrupted();
      }
    }

    private static void forever(Runnable step) {
      while (true) {
        step.run();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  default void scoutChangesNothingAndBlocksNobody(Mischief mischief) throws Exception {
    TxLock lock = newLock();
    TxLock other = newLock();
    Condition condition = lock.newCondition();
    TxInt cell = new TxInt(0);
    AtomicBoolean scouted = new AtomicBoolean();
    Worker<Void> bystander = startWaiting(lock, condition::await);
    lock.lock();
    Worker<Void> waiter =
        Worker.run(
            () ->
                holding(
                    other,
                    () -> {
                      Thread.currentThread().interrupt();
                      lock.lock(
                          () -> {
                            scouted.set(Scouting.isActive());
                            mischief.commit(lock, other, condition, cell);
                            return cell;
                          });
                      assertThat(Thread.interrupted()).isTrue();
                      assertThat(Stm.inTransaction()).isFalse();
                      assertThat(lock.getHoldCount()).isOne();
                      assertThat(other.getHoldCount()).isOne();
                      assertThat(lock.getWaitQueueLength(condition)).isOne();
                      condition.signal();
                      lock.unlock();
                    }));
    Eventually.until("the scout runs", scouted::get);
    waiter.awaitParked();
    assertThat(lock.getHoldCount()).isOne();
    lock.unlock();
    waiter.join();
    bystander.join();
    assertThat(cell.get()).isZero();
  }

  @Test
  default void atomicScoutsItsBodyAndCommitsItOnce() throws Exception {
    TxLock lock = newLock();
    TxInt cell = new TxInt(0);
    AtomicBoolean scouted = new AtomicBoolean();
    lock.lock();
    Worker<Integer> waiter =
        Worker.call(
            () ->
                lock.atomic(
                    () -> {
                      cell.set(cell.get() + 1);
                      scouted.compareAndSet(false, Scouting.isActive());
                      return cell.get();
                    }));
    Eventually.until("the body is scouted", scouted::get);
    assertThat(cell.get()).isZero();
    lock.unlock();
    assertThat(waiter.join()).isOne();
    assertThat(cell.get()).isOne();
  }

  @Test
  default void ownerDoesNotScout() {
    TxLock lock = newLock();
    AtomicInteger runs = new AtomicInteger();
    lock.lock();
    lock.lock(runs::incrementAndGet);
    assertThat(runs).hasValue(0);
  }

  @Test
  default void threadInATransactionDoesNotScout() throws Exception {
    TxLock lock = newLock();
    AtomicInteger runs = new AtomicInteger();
    lock.lock();
    Worker<Void> waiter =
        enqueue(
            lock,
            () ->
                Stm.atomic(
                    () -> {
                      lock.lock(runs::incrementAndGet);
                      lock.unlock();
                    }));
    waiter.awaitParked();
    lock.unlock();
    waiter.join();
    assertThat(runs).hasValue(0);
  }
}
