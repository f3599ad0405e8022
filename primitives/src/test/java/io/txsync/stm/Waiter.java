package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.stm.runtime.Internals;
import io.txsync.testing.Eventually;
import io.txsync.testing.Task;
import io.txsync.testing.Trait;
import io.txsync.testing.Worker;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;

/** A thread whose transaction sleeps in a retry. */
public final class Waiter {
  private final AtomicInteger attempts = new AtomicInteger();
  private final Worker<Void> worker;

  private Waiter(Task body) {
    worker =
        Worker.run(
            () ->
                Stm.atomic(
                    () -> {
                      attempts.incrementAndGet();
                      body.run();
                    }));
  }

  /** Starts {@code body} as a transaction, and returns once it sleeps. */
  static Waiter in(Task body) throws Exception {
    Waiter waiter = new Waiter(body);
    awaitAsleep(waiter.worker);
    return waiter;
  }

  /** As {@link #in}, for a body that retries unless {@code condition} holds. */
  static Waiter until(Callable<Boolean> condition) throws Exception {
    return in(() -> retryUnless(condition.call()));
  }

  public static void retryUnless(boolean condition) {
    if (!condition) {
      Stm.retry();
    }
  }

  /** Waits until the worker is parked in a retry. Fails the test if it ends instead. */
  public static void awaitAsleep(Worker<?> worker) throws Exception {
    Eventually.until(
        "the waiter sleeps", () -> worker.isDone() || Internals.isAsleep(worker.thread()));
    if (worker.isDone()) {
      throw new AssertionError("the waiter should have slept, but returned " + worker.join());
    }
  }

  Worker<Void> worker() {
    return worker;
  }

  /** Waits for the commit, and returns the number of attempts. */
  int join() throws InterruptedException {
    worker.join();
    return attempts.get();
  }

  /** Waits for the commit, and checks that it took one rerun. */
  void assertWakesOnce() throws InterruptedException {
    Trait.STARTS_UP_TO_DATE.assertCount(join(), 2);
  }

  /** Checks that {@code writes} neither rerun the body nor unpark its thread. */
  void assertSleepsThrough(Task writes) throws Exception {
    int attemptsBefore = attempts.get();
    long parksBefore = parks();
    writes.run();
    Worker.awaitIdle(List.of(worker));
    assertThat(attempts).as("attempts").hasValue(attemptsBefore);
    assertThat(parks()).as("parks").isEqualTo(parksBefore);
  }

  private long parks() {
    return ManagementFactory.getThreadMXBean()
        .getThreadInfo(worker.thread().getId())
        .getWaitedCount();
  }
}
