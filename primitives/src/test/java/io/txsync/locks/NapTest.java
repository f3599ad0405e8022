package io.txsync.locks;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.testing.Eventually;
import io.txsync.testing.Worker;
import java.lang.reflect.Field;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** A first waiter that stands off from a busy lock naps, and releases do not wake it. */
final class NapTest {
  private static final long DAY_NANOS = DAYS.toNanos(1);

  /** A nap may end just after it was seen, so one catch would prove little. */
  private static final int CATCHES = 3;

  private final TicketLock lock = new TicketLock();

  @Test
  void nappingWaiterGetsALockThatIsDesertedForGood() throws Exception {
    catchNapping(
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
  void nappingWaiterTimesOutIfTheLockStaysHeld() throws Exception {
    catchNapping(
        () -> lock.tryLock(20, MILLISECONDS) ? release() : "timed out",
        waiter -> {
          assertThat(waiter.join()).isEqualTo("timed out");
          lock.unlock();
        });
  }

  @Test
  void nappingWaiterAnswersAnInterrupt() throws Exception {
    catchNapping(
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

  @Test
  void napEndsByItself() throws Exception {
    Worker.run(() -> nap(Wait.uninterruptibly(), 1_000)).join();
  }

  @Test
  void napEndsAtTheDeadlineOfItsWait() throws Exception {
    Worker.run(() -> nap(Wait.forNanos(1_000_000), DAY_NANOS)).join();
  }

  @Test
  void interruptEndsANapAndStaysPending() throws Exception {
    Worker<Boolean> napper =
        Worker.call(
            () -> {
              nap(Wait.interruptibly(), DAY_NANOS);
              return Thread.interrupted();
            });
    napper.awaitParked();
    napper.interrupt();
    assertThat(napper.join()).isTrue();
  }

  private void nap(Wait wait, long nanos) {
    new Ticket(false, null).nap(lock, wait, nanos);
  }

  private String release() {
    lock.unlock();
    return "acquired";
  }

  private interface Sequel {
    /** Starts with the lock held, and must release it. */
    void run(Worker<String> waiter) throws Exception;
  }

  /** Keeps the lock busy against one waiter after another, until enough were caught napping. */
  @SuppressWarnings("LockNotBeforeTry") // the sequel chooses when to release
  private void catchNapping(Callable<String> acquisition, Sequel sequel) throws Exception {
    assumeTrue(Threads.spinningCanHelp(), "a waiter naps only if it sees the lock change hands");
    Field napping = Ticket.class.getDeclaredField("napping");
    napping.setAccessible(true);
    AtomicInteger catches = new AtomicInteger();
    Eventually.until(
        "enough waiters are caught napping",
        () -> {
          lock.lock();
          Worker<String> waiter = Worker.call(acquisition);
          while (!waiter.isDone() && !Thread.currentThread().isInterrupted()) {
            Ticket first = lock.line().first();
            if (first != null && napping.getBoolean(first) && !first.isDue()) {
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
