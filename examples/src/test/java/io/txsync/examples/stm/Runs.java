package io.txsync.examples.stm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.IntConsumer;

/** Ways to run an example. */
final class Runs {
  private Runs() {}

  interface Program {
    void run(String[] args) throws Exception;
  }

  static List<String> linesPrintedBy(Program program) throws Exception {
    PrintStream original = System.out;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    System.setOut(new PrintStream(bytes, true, UTF_8));
    try {
      program.run(new String[0]);
    } finally {
      System.setOut(original);
    }
    return bytes.toString(UTF_8).lines().toList();
  }

  static void inParallel(int threads, IntConsumer task) throws Exception {
    CyclicBarrier together = new CyclicBarrier(threads);
    List<Future<?>> tasks = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int id = i;
      FutureTask<?> future =
          new FutureTask<>(
              () -> {
                together.await();
                task.accept(id);
                return null;
              });
      start(future);
      tasks.add(future);
    }
    for (Future<?> future : tasks) {
      future.get();
    }
  }

  /** Starts a call and returns once it is asleep. */
  static <T> Future<T> blocked(Callable<T> call) throws InterruptedException {
    FutureTask<T> future = new FutureTask<>(call);
    Thread thread = start(future);
    while (thread.getState() == Thread.State.RUNNABLE) {
      thread.join(1);
    }
    assertThat(future).isNotDone();
    return future;
  }

  private static Thread start(Runnable task) {
    Thread thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
