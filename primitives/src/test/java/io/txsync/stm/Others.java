package io.txsync.stm;

import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Work on other threads, whose failures reach the test. */
final class Others {
  private Others() {}

  static Future<?> start(Runnable work) {
    FutureTask<?> task = new FutureTask<>(work, null);
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  static void join(Future<?> task) {
    try {
      task.get(60, TimeUnit.SECONDS);
    } catch (Exception e) {
      throw new AssertionError("the other thread failed or hung", e);
    }
  }

  /** Runs {@code work} to its end outside the caller's transaction. */
  static void run(Runnable work) {
    join(start(work));
  }

  static void runTogether(int threads, IntConsumer work) {
    IntStream.range(0, threads)
        .mapToObj(id -> start(() -> work.accept(id)))
        .toList()
        .forEach(Others::join);
  }

  /** Returns an action that has another thread do {@code work}, on its first call only. */
  static Runnable once(Runnable work) {
    AtomicBoolean done = new AtomicBoolean();
    return () -> {
      if (!done.getAndSet(true)) {
        run(work);
      }
    };
  }

  /** Runs {@code test} while two other threads repeat {@code work}. */
  static void repeatDuring(Runnable work, Runnable test) {
    AtomicBoolean stop = new AtomicBoolean();
    Runnable loop =
        () -> {
          while (!stop.get()) {
            work.run();
          }
        };
    List<Future<?>> loops = List.of(start(loop), start(loop));
    try {
      run(test);
    } finally {
      stop.set(true);
      loops.forEach(Others::join);
    }
  }
}
