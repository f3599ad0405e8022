package io.txsync.locks;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.txsync.internal.Threads;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A first waiter that backs off from a busy lock is in a timed park, which releases do not end. */
final class BackOffTest {
  /** A back-off may end just after it was seen, so one catch would prove little. */
  private static final int CATCHES = 3;

  private final TicketLock lock = new TicketLock();

  @Test
  void backedOffWaiterGetsALockThatIsDesertedForGood() throws Exception {
    catchBackingOff(
        () -> {
          lock.lock();
          return release();
        },
        waiter -> {
          lock.unlock();
          assertThat(waiter.join()).isEqualTo("acquired");
        });
  }

  @Test
  void backedOffWaiterTimesOutIfTheLockStaysHeld() throws Exception {
    catchBackingOff(
        () -> lock.tryLock(20, MILLISECONDS) ? release() : "timed out",
        waiter -> {
          assertThat(waiter.join()).isEqualTo("timed out");
          lock.unlock();
        });
  }

  @Test
  void backedOffWaiterAnswersAnInterrupt() throws Exception {
    catchBackingOff(
        () -> {
          lock.lockInterruptibly();
          return release();
        },
        waiter -> {
          waiter.interrupt();
          assertThat(waiter.failure()).isInstanceOf(InterruptedException.class);
          lock.unlock();
        });
  }

  private String release() {
    lock.unlock();
    return "acquired";
  }

  private interface Sequel {
    /** Starts with the lock held, and must release it. */
    void run(Worker<String> waiter) throws Exception;
  }

  /** Keeps the lock busy against one waiter after another, until enough were caught backing off. */
  @SuppressWarnings("LockNotBeforeTry") // the sequel chooses when to release
  private void catchBackingOff(Callable<String> acquisition, Sequel sequel) throws Exception {
    assumeTrue(
        Threads.spinningCanHelp(), "a waiter backs off only if it sees the lock change hands");
    AtomicInteger catches = new AtomicInteger();
    Eventually.until(
        "enough waiters are caught backing off",
        () -> {
          lock.lock();
          Worker<String> waiter = Worker.call(acquisition);
          while (!waiter.isDone() && !Thread.currentThread().isInterrupted()) {
            Waiter first = lock.queue.first;
            if (first != null && first.status == Waiter.Status.BACKING_OFF && !first.isStarving()) {
              sequel.run(waiter);
              assertThat(lock.hasQueuedThreads()).isFalse();
              return catches.incrementAndGet() == CATCHES;
            }
            if (first != null) {
              lock.unlock();
              lock.lock();
            }
          }
          lock.unlock();
          waiter.join();
          return false;
        });
  }
}
