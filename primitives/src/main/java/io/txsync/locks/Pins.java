package io.txsync.locks;

import io.txsync.htm.core.Elidable;
import io.txsync.internal.Backoff;
import io.txsync.internal.PaddedLong;

/** The commits in progress of the transactions that elide one lock; see {@link Elidable}. */
final class Pins implements Elidable {
  private final Mutex lock;

  /** Padded, so that writers do not take away the line on which readers watch the lock. */
  private final PaddedLong count = new PaddedLong();

  Pins(Mutex lock) {
    this.lock = lock;
  }

  @Override
  public long version() {
    return lock.version();
  }

  @Override
  public void pin() {
    count.add(1);
  }

  @Override
  public void unpin() {
    count.add(-1);
  }

  /** Called by a thread that has just taken the lock. */
  void awaitNone() {
    int round = 0;
    while (count.get() != 0) {
      round = Backoff.idle(round);
    }
  }
}
