package io.txsync.collections;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;

/** A call on a thread of its own, which a test can watch and interrupt. */
final class BackgroundCall<T> {
  private final FutureTask<T> task;
  final Thread thread;

  BackgroundCall(Callable<T> call) {
    task = new FutureTask<>(call);
    thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
  }

  /** Starts a call and returns once it is asleep. */
  static <T> BackgroundCall<T> blocked(Callable<T> call) {
    BackgroundCall<T> started = new BackgroundCall<>(call);
    until(() -> started.task.isDone() || started.isAsleep());
    assertThat(started.task).isNotDone();
    return started;
  }

  @SuppressWarnings("ThreadPriorityCheck") // the awaited thread may need this core
  static void until(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertThat(NANOSECONDS.toSeconds(System.nanoTime() - start)).as("wait").isLessThan(20);
      Thread.yield();
    }
  }

  boolean isAsleep() {
    Thread.State state = thread.getState();
    return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
  }

  boolean isDone() {
    return task.isDone();
  }

  T result() throws Exception {
    return task.get(20, SECONDS);
  }

  void assertEndsOnInterrupt() {
    thread.interrupt();
    assertThatThrownBy(this::result).hasCauseInstanceOf(InterruptedException.class);
  }
}
