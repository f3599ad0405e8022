package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Test-and-test-and-set with random exponential back-off, and with scouts in place of the first
 * pauses: Figure 3 of Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM".
 *
 * <p>A textbook waiter would go on like that for ever. Here it takes a ticket when its time is up,
 * and can then park and cannot starve.
 */
final class TatasAlgorithm {
  /** A few transfers of a cache line: a sooner try would only slow the holder. */
  private static final long FIRST_BACK_OFF_NANOS = 500;

  /** With this many parked, threads outnumber cores, and spinning would keep a holder off one. */
  private static final int CROWD = Math.max(1, Threads.CORES / 2);

  /** A thread that scouts looks every 4 microseconds at most, while its cache is still warm. */
  private static final int MAX_SCOUTING_DOUBLINGS = 3;

  /**
   * About 0.7 ms. If such threads parked, the one left running would find the lock free each time,
   * and nobody would scout.
   */
  private static final int SCOUTING_ROUNDS = 256;

  private TatasAlgorithm() {}

  static boolean acquire(Mutex lock, Wait wait, ScoutTask scout) {
    return spin(lock, wait, scout) || lock.acquireInQueue(new Waiter(lock.fair), wait);
  }

  /** Tries for the lock until it is time to queue, or to give up. */
  static boolean spin(Mutex lock, Wait wait, ScoutTask scout) {
    int round = 0;
    while (!wait.isOver() && (scout.tryRun() || backOff(lock, round++, scout))) {
      if (lock.tryAcquire()) {
        return true;
      }
    }
    return false;
  }

  /** Pauses and returns true, unless the thread has spun for long enough. */
  static boolean backOff(Mutex lock, int round, ScoutTask scout) {
    boolean scouts = scout != ScoutTask.NONE && !Threads.isVirtual();
    long nanos = FIRST_BACK_OFF_NANOS << (scouts ? Math.min(round, MAX_SCOUTING_DOUBLINGS) : round);
    if (lock.fair
        || nanos >= Polling.spinLimit()
        || (scouts ? round >= SCOUTING_ROUNDS : lock.queue.length() >= CROWD)) {
      return false;
    }
    Threads.spinFor(ThreadLocalRandom.current().nextLong(nanos / 2, nanos));
    return true;
  }
}
