package io.txsync.stress;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Lines two actors up, for races that are too far into an operation to be hit by chance. */
final class Cue {
  private static final int SPINS_BEFORE_YIELDING = 10_000;

  private volatile @Nullable Thread giver;

  void give() {
    giver = Thread.currentThread();
  }

  /** Waits for the cue, and returns the thread that gave it. */
  @SuppressWarnings("ThreadPriorityCheck") // parking would leave permits that hide lost wake-ups
  Thread await() {
    for (long spins = 0; ; spins++) {
      Thread thread = giver;
      if (thread != null) {
        return thread;
      }
      if (spins < SPINS_BEFORE_YIELDING) {
        Thread.onSpinWait();
      } else {
        Thread.yield();
      }
    }
  }

  /** Spins for a random time, so that the samples sweep over the other actor's steps. */
  static void dawdle(long maxMicros) {
    long end = System.nanoTime() + nanosUpTo(maxMicros);
    while (System.nanoTime() - end < 0) {
      Thread.onSpinWait();
    }
  }

  static long nanosUpTo(long maxMicros) {
    return ThreadLocalRandom.current().nextLong(maxMicros * 1000);
  }
}
