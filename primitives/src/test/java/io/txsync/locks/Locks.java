package io.txsync.locks;

import io.txsync.testing.Eventually;
import io.txsync.testing.Task;
import io.txsync.testing.Worker;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;

/** Puts threads in known places around a lock. */
final class Locks {
  private Locks() {}

  static void holding(Lock lock, Task section) throws Exception {
    lock.lock();
    try {
      section.run();
    } finally {
      lock.unlock();
    }
  }

  /** Starts {@code body}, and returns once it is queued for the lock. */
  static Worker<Void> enqueue(TxLock lock, Task body) throws Exception {
    Worker<Void> worker = Worker.run(body);
    Eventually.until(
        "the thread is queued", () -> lock.hasQueuedThread(worker.thread()) || worker.isDone());
    return worker;
  }

  /** Queues a thread that will take the lock and release it. */
  static Worker<Void> enqueue(TxLock lock) throws Exception {
    return enqueue(lock, () -> holding(lock, () -> {}));
  }

  /** Starts {@code body} under the lock, and returns once it has let go of the lock to wait. */
  static Worker<Void> startWaiting(TxLock lock, Task body) throws Exception {
    AtomicBoolean entered = new AtomicBoolean();
    Worker<Void> worker =
        Worker.run(
            () ->
                holding(
                    lock,
                    () -> {
                      entered.set(true);
                      body.run();
                    }));
    Eventually.until("the thread waits", () -> entered.get() && lock.tryLock());
    lock.unlock();
    return worker;
  }

  static boolean isFreeForOthers(Lock lock) throws InterruptedException {
    return Worker.call(
            () -> {
              boolean acquired = lock.tryLock();
              if (acquired) {
                lock.unlock();
              }
              return acquired;
            })
        .join();
  }

  /** Uses the lock with no contention for long enough that it adapts to that. */
  static void useAlone(Lock lock) throws Exception {
    for (int i = 0; i < 5_000; i++) {
      holding(lock, () -> {});
    }
  }
}
