package io.txsync.agent.sites;

import io.txsync.agent.compiler.Scout;
import io.txsync.agent.sandbox.Run;
import io.txsync.internal.Threads;

/**
 * Chooses how far one site's scouts run: to their first store, or to the unlock.
 *
 * <p>Now and then a scout is run twice. The second run finds its data in the cache, so the
 * difference is the time spent on misses, before the first store and after it. The later ones are
 * left to the section if it would still not be the bottleneck, with every other core scouting.
 *
 * <p>The fields are racy, as a lost update only blurs the sums.
 */
final class Extent {
  /** Enough for the mix of a section's paths to show. */
  private static final int SAMPLES = 64;

  /** A longer part has been preempted. */
  private static final long MAX_PART_NANOS = 20_000;

  private boolean endsAtFirstStore;
  private int samples;
  private long missNanosBefore;
  private long missNanosAfter;

  boolean endsAtFirstStore() {
    return endsAtFirstStore;
  }

  /** Runs the scout to its end, twice, and returns what ended it. */
  String sample(Scout scout, ScoutCall call) {
    long before = 0;
    long after = 0;
    String ending = "";
    for (int sign = 1; sign >= -1; sign -= 2) {
      Run run = call.run.start(call.lock, call.host.waitIsOver());
      run.timeFirstStore();
      long start = System.nanoTime();
      ending = scout.run(run, call.locals);
      long end = System.nanoTime();
      long store = run.firstStoreNanos(end);
      before += sign * Math.min(store - start, MAX_PART_NANOS);
      after += sign * Math.min(end - store, MAX_PART_NANOS);
    }
    add(before, after);
    return ending;
  }

  void add(long before, long after) {
    missNanosBefore += before;
    missNanosAfter += after;
    if (++samples >= SAMPLES) {
      endsAtFirstStore = missNanosBefore > Threads.CORES * Math.max(missNanosAfter, 0);
      samples = 0;
      missNanosBefore /= 2; // the older sums fade, so that a change is followed
      missNanosAfter /= 2;
    }
  }
}
