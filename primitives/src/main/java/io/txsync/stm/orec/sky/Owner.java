package io.txsync.stm.orec.sky;

import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Word;
import io.txsync.stm.orec.Referee;

/**
 * The status of an attempt that owns records, in a slot that their words name. An attempt keeps its
 * slot until it owns nothing. The status has a serial number above the state, so that an attacker
 * cannot abort a later tenant.
 */
final class Owner {
  static final int FREE = 0;
  static final int ACTIVE = 1;
  static final int ABORTED = 2;

  /** Its records are locked until it releases them, and it runs no more user code. */
  static final int COMMITTING = 3;

  private static final long STATE = 3;

  final int slot;
  private final Word status = new Word(Memory.PLAIN);

  /** The tenant's. It is published by the acquisition of a record. */
  @SuppressWarnings("NullAway.Init")
  Referee referee;

  Owner(int slot) {
    this.slot = slot;
  }

  static int stateOf(long status) {
    return (int) (status & STATE);
  }

  long status() {
    return status.get();
  }

  int state() {
    return stateOf(status.get());
  }

  boolean tryClaim(int state) {
    long seen = status.get();
    return stateOf(seen) == FREE && status.compareAndSet(seen, seen | state);
  }

  /** Changes the state, if the tenant that had the status {@code seen} is still active. */
  boolean tryDecide(long seen, int state) {
    return stateOf(seen) == ACTIVE && status.compareAndSet(seen, (seen & ~STATE) | state);
  }

  /** Called by the tenant. An abort that this overwrites no longer matters. */
  void free() {
    status.setRelease((status.get() | STATE) + 1);
  }
}
