package io.txsync.locks;

import static io.txsync.locks.Locks.holding;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.txsync.testing.Worker;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** A release that has no stack or heap to wake a waiter. */
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop"})
final class FailedWakeUpTest {
  /** A try is void if this thread is held up for longer than the waiter allows a release. */
  private static final int TRIES = 20;

  @Test
  void waiterThatParksDuringAReleaseNeedsNoWakeUp() throws Exception {
    boolean hasWoken = false;
    for (int i = 0; i < TRIES && !hasWoken; i++) {
      TicketLock lock = new TicketLock();
      lock.lock();
      Worker<Void> waiter = Worker.run(() -> holding(lock, () -> {}));
      while (!isParkedAsFirst(lock)) {
        Thread.sleep(1);
      }
      lock.markFree(); // wakes nobody
      waiter.thread().join(200);
      hasWoken = waiter.isDone();
      holding(lock, () -> {});
      waiter.join();
    }
    assertThat(hasWoken).isTrue();
  }

  @Test
  void awaitGoesOnIfTheWrappedLockHasNoHeapAfterItIsFree() throws Exception {
    TxLock lock = new AahtmMutex(new FailsOnce(true));
    lock.lock();
    assertThat(lock.newCondition().await(1, TimeUnit.MILLISECONDS)).isFalse();
    assertThat(lock.getHoldCount()).isOne();
  }

  @Test
  void awaitKeepsItsHoldsIfTheWrappedLockHasNoHeapToUnlock() {
    TxLock lock = new AahtmMutex(new FailsOnce(false));
    Condition condition = lock.newCondition();
    lock.lock();
    lock.lock();
    assertThatThrownBy(condition::await).isInstanceOf(OutOfMemoryError.class);
    assertThat(lock.getHoldCount()).isEqualTo(2);
    assertThat(lock.hasWaiters(condition)).isFalse();
  }

  private static boolean isParkedAsFirst(Mutex lock) {
    Waiter first = lock.queue.first;
    return first != null
        && first.status == Waiter.Status.PARKED
        && first.thread.getState() != Thread.State.RUNNABLE;
  }

  private static final class FailsOnce extends ReentrantLock {
    private static final long serialVersionUID = 1;

    private final boolean unlocksFirst;
    private boolean hasFailed;

    FailsOnce(boolean unlocksFirst) {
      this.unlocksFirst = unlocksFirst;
    }

    @Override
    public void unlock() {
      if (hasFailed || unlocksFirst) {
        super.unlock();
      }
      if (!hasFailed) {
        hasFailed = true;
        throw new OutOfMemoryError("on purpose");
      }
    }
  }
}
