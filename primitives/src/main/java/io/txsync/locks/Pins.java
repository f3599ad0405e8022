package io.txsync.locks;

import io.txsync.htm.core.Attempt;
import io.txsync.htm.core.Elidable;
import io.txsync.htm.core.Subscribing;
import io.txsync.internal.Backoff;
import io.txsync.internal.PaddedLong;

/**
 * The layer that lets transactions elide a lock: it counts their commits in progress, and makes
 * each new holder wait for those. See {@link Elidable}.
 */
final class Pins implements Elidable, Mutex.Layer {
  private final Mutex lock;

  /** Padded, so that writers do not take away the line on which readers watch the lock. */
  private final PaddedLong count = new PaddedLong();

  private Pins(Mutex lock) {
    this.lock = lock;
  }

  /** Returns the lock's pins, which all the locks that elide it share. */
  static Pins of(Mutex lock) {
    return (Pins) lock.addLayer(new Pins(lock));
  }

  /** Makes {@code attempt} elide the lock. */
  void subscribe(Attempt attempt, Subscribing mode) {
    lock.activateLayer();
    attempt.subscribe(this, mode);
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

  @Override
  public void afterAcquisition() {
    int round = 0;
    while (count.get() != 0) {
      round = Backoff.idle(round);
    }
  }

  /** Makes a section that elides the lock, and needs to hold it, start again. */
  @Override
  public void requireRealLock() {
    Attempt attempt = Attempt.currentUnlessScouting();
    if (attempt != null && attempt.elides(this)) {
      throw attempt.fail(0);
    }
  }
}
