package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The state of a transaction that has hooks, holds locks, waits or is irrevocable. */
final class ExtendedState {
  final Hooks hooks = new Hooks();
  final WaitLimits waitLimits = new WaitLimits();

  /** One hold for each nested {@code lock.atomic}, oldest first. */
  final ArrayList<HeldLock> locks = new ArrayList<>(0);

  /** What gives up each key that the transaction has reserved. */
  final List<Runnable> reservations = new ArrayList<>(0);

  /** Set between the end of a body and its commit; see {@link LastStep}. */
  @Nullable LastStep lastStep;

  /** Set once the transaction has made an unlogged read. */
  @Nullable WholePartitions wholePartitions;

  /** Set while the attempt is irrevocable. */
  @Nullable IrrevocabilityToken token;

  /** See {@link AttemptState#keepRevocable}. */
  boolean staysRevocable;

  /** Gives up the holds in {@link #locks}. If it throws, the list has those that are left. */
  void releaseLocks() {
    releaseLocksBut(null);
  }

  /** As {@link #releaseLocks}, and tells whether that has left all but {@code kept} free. */
  boolean releaseLocksBut(@Nullable HeldLock kept) {
    boolean free = true;
    while (!locks.isEmpty()) {
      StackRoom.require(); // for forgetting the hold
      HeldLock lock = locks.get(locks.size() - 1);
      lock.unlock();
      locks.remove(locks.size() - 1);
      free &= lock == kept || locks.contains(lock) || !lock.isHeldByCurrentThread();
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
