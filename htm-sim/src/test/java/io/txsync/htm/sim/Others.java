package io.txsync.htm.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/** Runs code on other threads, and waits for it. */
final class Others {
  private Others() {}

  static void elsewhere(Runnable action) {
    together(1, id -> action.run());
  }

  /** Lets other threads in, even on one core. */
  static void pause() {
    LockSupport.parkNanos(1000);
  }

  static void together(int threads, IntConsumer member) {
    CountDownLatch ready = new CountDownLatch(threads);
    List<FutureTask<Boolean>> tasks = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int id = i;
      FutureTask<Boolean> task =
          new FutureTask<>(
              () -> {
                ready.countDown();
                ready.await();
                member.accept(id);
                return true;
              });
      tasks.add(task);
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      thread.start();
    }
    try {
      for (FutureTask<Boolean> task : tasks) {
        task.get(30, TimeUnit.SECONDS);
      }
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }
}
