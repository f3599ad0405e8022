package io.txsync.locks;

import static io.txsync.locks.Locks.enqueue;
import static io.txsync.locks.Locks.holding;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.testing.Eventually;
import io.txsync.testing.Gate;
import io.txsync.testing.Worker;
import java.lang.management.LockInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a lock tells its users and the JVM's tools. */
@SuppressWarnings("LockNotBeforeTry")
interface MonitoringContract extends LockFactory {
  @Test
  default void queueInspectionFollowsArrivalsAndDepartures() throws Exception {
    TxLock lock = newLock();
    lock.lock();
    assertThat(lock.hasQueuedThreads()).isFalse();
    Worker<Void> first = enqueue(lock);
    Worker<Void> second = enqueue(lock);
    assertThat(lock.hasQueuedThreads()).isTrue();
    assertThat(lock.getQueueLength()).isEqualTo(2);
    assertThat(lock.hasQueuedThread(Thread.currentThread())).isFalse();
    lock.unlock();
    first.join();
    second.join();
    assertThat(lock.hasQueuedThreads()).isFalse();
    assertThat(lock.getQueueLength()).isZero();
    assertThat(lock.hasQueuedThread(second.thread())).isFalse();
  }

  @Test
  default void toStringNamesTheOwner() throws Exception {
    TxLock lock = newLock();
    String identity = lock.getClass().getName() + "@" + Integer.toHexString(lock.hashCode());
    String owner = Thread.currentThread().getName();
    holding(
        lock,
        () ->
            assertThat(Worker.call(lock::toString).join())
                .isEqualTo(identity + "[Locked by thread " + owner + "]"));
    assertThat(lock).hasToString(identity + "[Unlocked]");
  }

  @Test
  default void threadDumpShowsWhoHoldsWhatAWaiterWants() throws Exception {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long self = Thread.currentThread().getId();
    TxLock lock = newLock();
    lock.lock();
    Worker<Void> waiter = enqueue(lock);
    long waiterId = waiter.thread().getId();
    Eventually.until(
        "the dump names the owner", () -> threads.getThreadInfo(waiterId).getLockOwnerId() == self);
    Eventually.until(
        "the owner's entry lists the lock",
        () -> {
          ThreadInfo[] dump = threads.getThreadInfo(new long[] {self, waiterId}, false, true);
          return Arrays.stream(dump[0].getLockedSynchronizers())
              .map(LockInfo::toString)
              .anyMatch(name -> name.equals(dump[1].getLockName()));
        });
    lock.unlock();
    waiter.join();
  }

  @Test
  default void jvmDetectsADeadlock() throws Exception {
    TxLock left = newLock();
    TxLock right = newLock();
    Gate bothHeld = new Gate();
    Worker<Void> breakable =
        Worker.run(
            () ->
                holding(
                    left,
                    () -> {
                      bothHeld.pass();
                      right.lockInterruptibly();
                    }));
    Worker<Void> other =
        Worker.run(
            () ->
                holding(
                    right,
                    () -> {
                      bothHeld.pass();
                      holding(left, () -> {});
                    }));
    bothHeld.awaitArrivals(2);
    bothHeld.open();
    List<Long> expected = List.of(breakable.thread().getId(), other.thread().getId());
    Eventually.until(
        "the JVM reports both threads",
        () -> {
          long[] found = ManagementFactory.getThreadMXBean().findDeadlockedThreads();
          return found != null && Arrays.stream(found).boxed().toList().containsAll(expected);
        });
    breakable.interrupt();
    assertThat(breakable.failure()).isInstanceOf(InterruptedException.class);
    other.join();
  }
}
