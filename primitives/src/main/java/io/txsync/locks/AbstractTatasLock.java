package io.txsync.locks;

import io.txsync.internal.Wait;
import org.jspecify.annotations.Nullable;

/**
 * Test-and-test-and-set with random exponential back-off. A textbook waiter would go on like that
 * for ever; here it joins the line when its time is up, where it can sleep and cannot starve.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
public abstract class AbstractTatasLock extends QueuedLock {
  private static final long serialVersionUID = 1L;

  AbstractTatasLock(@Nullable ScoutControl scouts) {
    super(false, null, scouts);
  }

  @Override
  final boolean acquire(Wait wait) {
    return Polling.race(this, wait) || acquireInLine(null, wait);
  }
}
