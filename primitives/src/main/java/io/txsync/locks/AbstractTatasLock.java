package io.txsync.locks;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Test-and-test-and-set with random exponential back-off. A textbook waiter would go on like that
 * for ever; here it joins the line when its time is up, where it can sleep and cannot starve.
 */
abstract class AbstractTatasLock extends QueuedLock {
  private static final long serialVersionUID = 1L;

  /** A few transfers of a cache line: a sooner try would only slow the holder. */
  private static final long FIRST_BACK_OFF_NANOS = 500;

  /** With this many asleep, threads outnumber cores, and spinning would keep a holder off one. */
  private static final int CROWD = Math.max(1, Threads.CORES / 2);

  AbstractTatasLock(@Nullable ScoutControl scouts) {
    super(false, null, scouts);
  }

  @Override
  final boolean acquire(Wait wait) {
    return spin(wait) || acquireInLine(null, wait);
  }

  private boolean spin(Wait wait) {
    long limit = line().estimateLength() >= CROWD ? 0 : Polling.spinLimit();
    for (long backOff = FIRST_BACK_OFF_NANOS; backOff < limit && !wait.isOver(); backOff *= 2) {
      Threads.spinFor(ThreadLocalRandom.current().nextLong(backOff / 2, backOff));
      if (tryAcquire()) {
        return true;
      }
    }
    return false;
  }
}
