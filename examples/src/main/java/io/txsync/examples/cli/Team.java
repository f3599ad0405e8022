package io.txsync.examples.cli;

import java.util.concurrent.CompletionService;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;

/** Runs one job on several threads at once. */
final class Team {
  /** One thread's part of the work. Threads are numbered from 0. */
  interface Job {
    void run(int thread) throws Exception;
  }

  private Team() {}

  /**
   * Returns the nanoseconds from when all threads are ready until all are done. The first failure
   * interrupts the other threads, so that none is left waiting at a barrier.
   */
  static long run(int threads, Job job) throws WrongResultException, InterruptedException {
    AtomicLong start = new AtomicLong();
    CyclicBarrier ready = new CyclicBarrier(threads, () -> start.set(System.nanoTime()));
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      CompletionService<Long> finishTimes = new ExecutorCompletionService<>(pool);
      for (int i = 0; i < threads; i++) {
        int thread = i;
        var unused =
            finishTimes.submit(
                () -> {
                  ready.await();
                  job.run(thread);
                  return System.nanoTime() - start.get();
                });
      }
      long slowest = 0;
      for (int i = 0; i < threads; i++) {
        slowest = Math.max(slowest, finishTimes.take().get());
      }
      return slowest;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof WrongResultException wrong) {
        throw wrong;
      }
      throw new IllegalStateException("a worker failed", e);
    } finally {
      pool.shutdownNow();
    }
  }
}
