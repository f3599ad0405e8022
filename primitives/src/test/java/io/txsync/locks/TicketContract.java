package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the ticket locks add, fair or not. */
@SuppressWarnings("LockNotBeforeTry")
interface TicketContract extends TxLockContract {
  @Test
  default void waitersAreServedInTicketOrder() throws Exception {
    TxLock lock = newLock();
    List<Integer> order = new CopyOnWriteArrayList<>();
    lock.lock();
    for (int i = 0; i < 12; i++) {
      int ticket = i;
      Acquire acquire = Acquire.inTurn(i);
      enqueue(lock, () -> acquire.around(lock, () -> order.add(ticket)));
    }
    lock.unlock();
    Eventually.until("all are served", () -> order.size() == 12);
    assertThat(order).isSorted();
  }

  @ParameterizedTest
  @EnumSource(names = {"PLAIN", "SCOUTING"})
  default void hogCannotPassAWaiterWhoseTimeHasCome(Acquire acquire) throws Exception {
    TxLock lock = newLock();
    for (int round = 0; round < 8; round++) {
      AtomicBoolean served = new AtomicBoolean();
      lock.lock();
      Worker<Void> waiter = enqueue(lock, () -> holding(lock, () -> served.set(true)));
      int passes = 0;
      while (!served.get()) {
        assertThat(passes++).as("sections of 2 ms ahead of the waiter").isLessThan(3);
        Thread.sleep(2);
        lock.unlock();
        acquire.on(lock);
      }
      lock.unlock();
      waiter.join();
    }
  }

  @Test
  default void parkedWaiterIsUntimedHoweverTheLockWasUsedBefore() throws Exception {
    TxLock lock = newLock();
    Locks.useAlone(lock);
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    Eventually.until("it waits", () -> waiter.thread().getState() == Thread.State.WAITING);
    lock.unlock();
    waiter.join();
    assertThat(lock.hasQueuedThreads()).isFalse();
  }
}
