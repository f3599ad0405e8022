package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class TicketLockTest {
  @Nested
  class Default implements TicketContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new TicketLock();
    }
  }

  @Nested
  class Fair implements TicketContract, FifoContract, CompactContract {
    @Override
    public TxLock newLock() {
      return new TicketLock(true);
    }
  }

  @Nested
  class WithIdleStrategy implements TicketContract, IdleStrategyContract {
    @Override
    public TxLock newLock() {
      return newLock(false, new BackoffIdleStrategy());
    }

    @Override
    public TxLock newLock(boolean fair, IdleStrategy strategy) {
      return new TicketLock(fair, strategy);
    }
  }

  @Test
  @SuppressWarnings("LockNotBeforeTry")
  void scoutIsIgnored() throws Exception {
    TxLock lock = new TicketLock();
    AtomicInteger runs = new AtomicInteger();
    lock.lock();
    Worker<Void> waiter = enqueue(lock, () -> lock.lock(runs::incrementAndGet));
    lock.unlock();
    waiter.join();
    assertThat(runs).hasValue(0);
  }
}
