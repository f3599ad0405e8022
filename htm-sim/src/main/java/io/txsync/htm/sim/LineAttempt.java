package io.txsync.htm.sim;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.core.Attempt;
import io.txsync.stm.engine.Location;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One transaction of a {@link CacheLineHtm}. */
final class LineAttempt extends Attempt {
  /** An abort that a test has asked for, once so many accesses have been made. */
  record Forced(int access, int status) {}

  private final Thread thread = Thread.currentThread();
  private final HtmProfile profile;
  private final Footprint footprint;
  private final SplittableRandom random;
  private final @Nullable Forced forced;
  private int accesses;

  /** Set by a requester, under the bus's lock. */
  private volatile boolean conflicted;

  private LineAttempt(
      HtmProfile profile, boolean alwaysAbort, SplittableRandom random, @Nullable Forced forced) {
    super(alwaysAbort);
    this.profile = profile;
    this.footprint = new Footprint(profile);
    this.random = random;
    this.forced = forced;
  }

  static LineAttempt start(
      HtmProfile profile, boolean alwaysAbort, SplittableRandom random, @Nullable Forced forced) {
    LineAttempt attempt = new LineAttempt(profile, alwaysAbort, random, forced);
    Bus.join(attempt);
    return attempt;
  }

  /** Called by the bus for an access by any thread. */
  void snoop(Location location, int index, boolean isWrite) {
    if (thread != Thread.currentThread() && footprint.conflictsWith(location, index, isWrite)) {
      conflicted = true;
    }
  }

  @Override
  protected void beforeAccess(Location location, int index, boolean isWrite) {
    if (forced != null && accesses == forced.access()) {
      throw fail(forced.status());
    }
    accesses++;
    // A transaction that has lost is dead in hardware, and must not take the winner down with it.
    if (!Bus.request(
        location, index, isWrite, () -> !conflicted && footprint.add(location, index, isWrite))) {
      beforeOtherStep();
      throw fail(HtmStatus.CAPACITY);
    }
    if (footprint.lines() > profile.guaranteedLines()
        && random.nextDouble() < profile.spuriousAbortChance()) {
      throw fail(0);
    }
  }

  @Override
  protected void beforeOtherStep() {
    if (conflicted) {
      throw fail(HtmStatus.CONFLICT | HtmStatus.RETRY);
    }
  }

  @Override
  protected void beforeCommit() {
    if (forced != null) {
      throw fail(forced.status());
    }
  }

  @Override
  protected void release() {
    Bus.leave(this);
  }
}
