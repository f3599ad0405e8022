package io.txsync.bench.stress.workloads;

/** Shared state, the operations that threads make on it, and what must stay true of it. */
public interface Workload {
  /** Makes one random operation. An interrupt may end it only where that leaves the books right. */
  void step(Worker worker) throws InterruptedException;

  /** Checks the state between rounds, when no worker runs. */
  void check();

  /** Returns how many workers the next round needs. */
  default int workers(int suggested) {
    return suggested;
  }

  /** Whether a worker that has made a step should make no more in this round. */
  default boolean isDone(Worker worker) {
    return worker.isTimeUp();
  }
}
