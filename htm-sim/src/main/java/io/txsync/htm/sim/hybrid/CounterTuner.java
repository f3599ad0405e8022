package io.txsync.htm.sim.hybrid;

/**
 * Adapts the number of counters, which the paper leaves as future work. Each side pulls its own
 * way: hardware doubles them when it aborts on one too often, and software, which has to read them
 * all, takes one away now and then.
 */
final class CounterTuner {
  /** A thread judges after this many commits of its own, so one unlucky abort changes nothing. */
  static final int WINDOW = 64;

  /** An abort costs several transactions, so one in sixteen is felt. */
  static final int TOLERATED_COLLISIONS = WINDOW / 16;

  private final CommitClock clock;
  private final boolean enabled;

  CounterTuner(CommitClock clock, boolean enabled) {
    this.clock = clock;
    this.enabled = enabled;
  }

  /** One thread's counts. */
  final class Sample {
    private final Thread owner = Thread.currentThread();
    private int signals;
    private int collisions;
    private int softwareAttempts;

    /** A hardware attempt got as far as its counter. */
    void signalled(boolean collided) {
      if (collided && ++collisions == TOLERATED_COLLISIONS && enabled) {
        clock.tryResize(count -> 2 * count);
      }
      if (++signals == WINDOW) {
        signals = 0;
        collisions = 0;
      }
    }

    /** A software attempt is over. */
    void polled() {
      if (++softwareAttempts == WINDOW) {
        softwareAttempts = 0;
        // Another thread may be in mid-commit, and its own resize would not abort it.
        if (enabled && Thread.currentThread() == owner) {
          clock.tryResize(count -> count - 1);
        }
      }
    }
  }
}
