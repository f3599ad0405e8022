package io.txsync.stm.engine;

import io.txsync.internal.Threads;
import io.txsync.internal.ThroughputTuner;
import io.txsync.internal.Wait;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Lets threads that do little but commit take turns, while that is faster than running together.
 *
 * <p>NOrec's writers commit one at a time anyway. When they alternate, each commit also pulls the
 * sequence lock and some data from another core, which can cost several times the transaction. So a
 * busy writer that has collided with another finishes its transaction, and then stands aside while
 * the other keeps committing, for a turn at most. Whether that pays depends on the work and the
 * machine, so a {@link ThroughputTuner} keeps trying both ways. No safety rests on any of this.
 *
 * <p>An instance belongs to one descriptor.
 */
final class Turns {
  /** A thread that commits less often has other work to do, and never stands aside. */
  private static final long BUSY_COMMIT_NANOS = 8_000;

  /**
   * A thread judges itself over at least this long. So one that has just come back ignores
   * collisions for a while, and it is the other that gives way.
   */
  private static final long WINDOW_NANOS = 50_000;

  /** Ten times what it takes to move a few thousand cells to another core; about a time slice. */
  private static final long TURN_NANOS = 4_000_000;

  /** With more than a few turns to wait, a thread comes back early and shortens the present one. */
  private static final long MAX_QUEUE_NANOS = 8 * TURN_NANOS;

  /** Each look costs the running thread a cache miss: a few percent of this. */
  private static final long LOOK_NANOS = BUSY_COMMIT_NANOS;

  /** A thread that soon runs out of work, as at a bounded queue, is relieved at once until here. */
  private static final long SPIN_NANOS = 200_000;

  /** After that, this is how long the other's stopping can go unnoticed. */
  private static final long NAP_NANOS = 200_000;

  /** Long enough for preempted threads to run and stand aside, and then for a whole turn. */
  private static final long EPOCH_NANOS = 2 * TURN_NANOS;

  /** Its holder has the next turn, and watches the present one. */
  private static final ReentrantLock NEXT = new ReentrantLock(true);

  private static final ReentrantLock TUNING = new ReentrantLock();
  private static final ThroughputTuner TUNER =
      new ThroughputTuner(System::nanoTime, EPOCH_NANOS, false);

  private long windowStart = System.nanoTime();
  private long commits;
  private boolean collided;

  void countCommit() {
    commits++;
  }

  void noteCollision() {
    collided = true;
  }

  /** Called between transactions. */
  void standAsideIfInTheWay() {
    if (collided) {
      collided = false;
      afterCollision();
    }
  }

  private void afterCollision() {
    long elapsed = System.nanoTime() - windowStart;
    if (elapsed < WINDOW_NANOS) {
      return;
    }
    if (commits >= elapsed / BUSY_COMMIT_NANOS && pays()) {
      standAside();
    }
    windowStart = System.nanoTime();
    commits = 0;
  }

  private static boolean pays() {
    if (TUNING.tryLock()) {
      try {
        TUNER.record((int) SequenceLock.version(), true);
      } finally {
        TUNING.unlock();
      }
    }
    return TUNER.isOn();
  }

  private static void standAside() {
    try {
      if (NEXT.tryLock(MAX_QUEUE_NANOS, TimeUnit.NANOSECONDS)) {
        try {
          watchTurn();
        } finally {
          NEXT.unlock();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt(); // it has something more urgent to do
    }
  }

  private static void watchTurn() {
    Wait turn = Wait.forNanos(TURN_NANOS);
    boolean maySpin = Threads.spinningCanHelp() && !Threads.isVirtual();
    long then = System.nanoTime();
    long seen = SequenceLock.version();
    while (!turn.isOver() && pays()) {
      if (maySpin && TURN_NANOS - turn.remainingNanos() < SPIN_NANOS) {
        Threads.spinFor(LOOK_NANOS);
      } else {
        turn.parkAtMost(NEXT, NAP_NANOS);
      }
      long now = System.nanoTime();
      long version = SequenceLock.version();
      if ((version - seen) / 2 <= (now - then) / BUSY_COMMIT_NANOS) {
        return;
      }
      then = now;
      seen = version;
    }
  }
}
