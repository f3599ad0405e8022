package io.txsync.bench.stress;

import io.txsync.bench.stress.workloads.Violation;
import io.txsync.bench.stress.workloads.Worker;
import io.txsync.bench.stress.workloads.Workload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Phaser;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** A few workloads that run at once for a moment, and then are checked. */
final class Round {
  private static final long POLL_NANOS = 500_000;

  private final Map<String, Workload> workloads;
  private final SplittableRandom random;
  private final List<Worker> workers = new ArrayList<>();
  private final Phaser gate = new Phaser();

  Round(Map<String, Workload> workloads, long seed) {
    this.workloads = workloads;
    this.random = new SplittableRandom(seed);
  }

  /**
   * Runs the round, and returns how many steps were made.
   *
   * @param patience how long after the end a worker may take over its last step
   * @throws Violation if a worker fails or hangs, or an invariant is broken
   */
  long run(Crew crew, Duration length, Duration patience) {
    workloads.forEach(this::hire);
    try {
      drive(crew, length, patience);
    } finally {
      workers.forEach(Worker::stop);
      gate.forceTermination(); // in case a thread could not be started
    }
    return workers.stream().mapToLong(Worker::steps).sum();
  }

  private void drive(Crew crew, Duration length, Duration patience) {
    workers.forEach(worker -> crew.start(worker, random.nextInt(3)));
    // An interrupt can rescue a waiter whose wake-up was lost, so half the rounds have none.
    boolean stormy = random.nextBoolean();
    await(worker -> worker.thread() != null, patience);
    long end = System.nanoTime() + length.toNanos();
    while (System.nanoTime() - end < 0) {
      if (stormy) {
        interrupt(workers.get(random.nextInt(workers.size())));
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    workers.forEach(Worker::stop);
    await(Worker::isFinished, patience);
  }

  /** Checks the workloads' invariants, after {@link #run}. */
  void check() {
    workloads.forEach(
        (name, workload) -> {
          try {
            workload.check();
          } catch (RuntimeException failure) {
            throw blame(name, failure);
          }
        });
  }

  private void hire(String name, Workload workload) {
    int count = workload.workers(random.nextInt(2, Worker.MAX + 1));
    for (int id = 0; id < count; id++) {
      workers.add(new Worker(name, id, workload, random.nextLong(), gate));
    }
  }

  /** A failure ends the wait at once, as it may have left the others waiting for ever. */
  private void await(Predicate<Worker> state, Duration patience) {
    long start = System.nanoTime();
    while (!workers.stream().allMatch(state)) {
      requireNoFailure();
      if (System.nanoTime() - start > patience.toNanos()) {
        throw new Violation(ThreadDump.ofHang(workers, patience));
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    requireNoFailure();
  }

  private void requireNoFailure() {
    for (Worker worker : workers) {
      Throwable failure = worker.failure();
      if (failure != null) {
        throw blame(worker.name(), failure);
      }
    }
  }

  private static void interrupt(Worker worker) {
    Thread thread = worker.thread();
    if (thread != null && !worker.isFinished()) {
      thread.interrupt();
    }
  }

  private static Violation blame(String name, Throwable failure) {
    String what = failure instanceof Violation ? failure.getMessage() : failure.toString();
    return new Violation(name + ": " + what, failure);
  }
}
