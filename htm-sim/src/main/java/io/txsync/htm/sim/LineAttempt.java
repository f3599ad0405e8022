package io.txsync.htm.sim;

import io.txsync.htm.HtmStatus;
import io.txsync.htm.core.Attempt;
import io.txsync.htm.sim.line.HardwareTransaction;
import io.txsync.stm.engine.Location;
import org.jspecify.annotations.Nullable;

/** One transaction of a {@link CacheLineHtm}. */
final class LineAttempt extends Attempt {
  /** An abort that a test has asked for, once so many accesses have been made. */
  record Forced(int access, int status) {}

  private final HardwareTransaction hardware;
  private final @Nullable Forced forced;
  private int accesses;

  LineAttempt(HardwareTransaction hardware, boolean alwaysAbort, @Nullable Forced forced) {
    super(alwaysAbort);
    this.hardware = hardware;
    this.forced = forced;
  }

  @Override
  protected void beforeAccess(Location location, int index, boolean isWrite) {
    if (forced != null && accesses == forced.access()) {
      throw fail(forced.status());
    }
    accesses++;
    if (!hardware.access(location, index, isWrite)) {
      throw fail(hardware.status());
    }
  }

  @Override
  protected void beforeOtherStep() {
    if (!hardware.isAlive()) {
      throw fail(hardware.status());
    }
  }

  @Override
  protected void beforeCommit() {
    if (forced != null) {
      throw fail(forced.status());
    }
    if (!isScout() && !hardware.clearTheWay()) {
      throw fail(hardware.status());
    }
  }

  @Override
  protected void release() {
    hardware.end(status() == HtmStatus.COMMITTED);
  }
}
