package io.txsync.testing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;

/** A daemon thread whose result or failure comes back to the test. */
public final class Worker<T> {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  private static final long IDLE_WINDOW_MILLIS = 40;

  private final FutureTask<T> outcome;
  private final Thread thread;

  private Worker(Callable<T> body) {
    outcome = new FutureTask<>(body);
    thread = new Thread(outcome);
    thread.setDaemon(true);
  }

  /** Starts a thread that computes a result. */
  public static <T> Worker<T> call(Callable<T> body) {
    Worker<T> worker = new Worker<>(body);
    worker.thread.start();
    return worker;
  }

  /** Starts a thread that has no result. */
  public static Worker<Void> run(Task body) {
    return call(
        () -> {
          body.run();
          return null;
        });
  }

  public Thread thread() {
    return thread;
  }

  public void interrupt() {
    thread.interrupt();
  }

  public boolean isDone() {
    return outcome.isDone();
  }

  /** Waits for the result. Fails the test if the thread throws or hangs. */
  public T join() throws InterruptedException {
    try {
      return get();
    } catch (ExecutionException e) {
      throw new AssertionError(thread.getName() + " threw " + e.getCause(), e.getCause());
    }
  }

  /** Waits for what the thread throws. Fails the test if it returns or hangs. */
  public Throwable failure() throws InterruptedException {
    try {
      throw new AssertionError(thread.getName() + " should have thrown, but returned " + get());
    } catch (ExecutionException e) {
      return e.getCause();
    }
  }

  /** Waits until the thread is parked. */
  public void awaitParked() throws Exception {
    Eventually.until(thread.getName() + " parks", () -> isParked(thread));
  }

  /** Waits for a stretch of time in which each of the workers lives and none of them runs. */
  public static void awaitIdle(List<? extends Worker<?>> workers) throws Exception {
    awaitIdleThreads(workers.stream().map(Worker::thread).toList());
  }

  /**
   * As {@link #awaitIdle}. Counting parks exposes a thread that polls between naps, and measuring
   * processor time one that never parks.
   */
  public static void awaitIdleThreads(List<Thread> threads) throws Exception {
    Eventually.until(
        "the waiters stop using the processor",
        () -> {
          long parks = parks(threads);
          long cpuNanos = cpuNanos(threads);
          Thread.sleep(IDLE_WINDOW_MILLIS);
          return threads.stream().allMatch(Worker::isParked)
              && parks(threads) == parks
              && cpuNanos(threads) - cpuNanos < MILLISECONDS.toNanos(IDLE_WINDOW_MILLIS) / 100;
        });
  }

  private static long parks(List<Thread> threads) {
    assertThat(threads).as("threads that should still be waiting").allMatch(Thread::isAlive);
    return threads.stream()
        .mapToLong(thread -> THREADS.getThreadInfo(thread.getId()).getWaitedCount())
        .sum();
  }

  private static long cpuNanos(List<Thread> threads) {
    return threads.stream().mapToLong(thread -> THREADS.getThreadCpuTime(thread.getId())).sum();
  }

  private static boolean isParked(Thread thread) {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }

  private T get() throws InterruptedException, ExecutionException {
    try {
      return outcome.get(Eventually.PATIENCE_NANOS, NANOSECONDS);
    } catch (TimeoutException e) {
      AssertionError hang = new AssertionError(thread.getName() + " hangs");
      hang.setStackTrace(thread.getStackTrace());
      throw hang;
    }
  }
}
