package io.txsync.htm.sim;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Snoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/** Shows each access to every running transaction of the process, one access at a time. */
final class Bus {
  /** Guards the list, and the footprints of the transactions in it. */
  private static final ReentrantLock LOCK = new ReentrantLock();

  private static final List<LineAttempt> RUNNING = new ArrayList<>();

  /** Spares accesses the lock while no transaction runs. */
  private static volatile boolean idle = true;

  private Bus() {}

  static void connect() {
    Snoop.listen(
        (location, index, isWrite) -> {
          if (!isIdle()) {
            request(location, index, isWrite, () -> true);
          }
        });
  }

  static boolean isIdle() {
    return idle;
  }

  static void join(LineAttempt attempt) {
    LOCK.lock();
    try {
      RUNNING.add(attempt);
      idle = false;
    } finally {
      LOCK.unlock();
    }
  }

  static void leave(LineAttempt attempt) {
    LOCK.lock();
    try {
      RUNNING.remove(attempt);
      idle = RUNNING.isEmpty();
    } finally {
      LOCK.unlock();
    }
  }

  /**
   * Aborts the other threads' transactions that conflict with an access.
   *
   * @param admit runs first, in the same step; false drops the request
   */
  static boolean request(Location location, int index, boolean isWrite, BooleanSupplier admit) {
    LOCK.lock();
    try {
      if (!admit.getAsBoolean()) {
        return false;
      }
      for (LineAttempt attempt : RUNNING) {
        attempt.snoop(location, index, isWrite);
      }
      return true;
    } finally {
      LOCK.unlock();
    }
  }
}
