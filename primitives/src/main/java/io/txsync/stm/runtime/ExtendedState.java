package io.txsync.stm.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The state of a transaction that has hooks, holds locks, waits or is irrevocable. */
final class ExtendedState {
  final Hooks hooks = new Hooks();
  final WaitLimits waitLimits = new WaitLimits();

  /** One hold for each nested {@code lock.atomic}, oldest first. */
  final List<HeldLock> locks = new ArrayList<>(0);

  /** What gives up each key that the transaction has reserved. */
  final List<Runnable> reservations = new ArrayList<>(0);

  /** Set between the end of a body and its commit; see {@link LastStep}. */
  @Nullable BooleanSupplier lastStep;

  /** Set once the transaction has made an unlogged read. */
  @Nullable WholePartitions wholePartitions;

  /** Set while the attempt is irrevocable. */
  @Nullable IrrevocabilityToken token;

  /** Gives up the holds in {@link #locks}, and tells whether that has left all of them free. */
  boolean releaseLocks() {
    boolean free = true;
    while (!locks.isEmpty()) {
      HeldLock lock = locks.remove(locks.size() - 1);
      lock.unlock();
      free &= locks.contains(lock) || !lock.isHeldByCurrentThread();
    }
    return free;
  }

  void releaseKeys() {
    while (!reservations.isEmpty()) {
      reservations.remove(reservations.size() - 1).run();
    }
  }

  /** Runs the rollback hooks of an attempt that another will follow. Throws what they do. */
  void abandonAttempt() throws Throwable {
    waitLimits.forgetAttempt();
    Throwable failure = hooks.run(false, null);
    if (failure != null) {
      throw failure;
    }
  }

  /** Ends irrevocability, and tells whether the attempt had it. */
  boolean admitWriters() {
    if (token == null) {
      return false;
    }
    token.release();
    token = null;
    return true;
  }
}
