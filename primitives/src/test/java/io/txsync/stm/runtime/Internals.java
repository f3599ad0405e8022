package io.txsync.stm.runtime;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Partitions;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;

/** What tests need to see of the engine. */
public final class Internals {
  private Internals() {}

  /** All that a descriptor refers to, but for its thread. */
  public static Object stateOf(Object descriptor) {
    Transaction transaction = (Transaction) descriptor;
    return new Object[] {transaction.reads, transaction.writes, transaction.extended};
  }

  /** To be kept alive, so that its collection cannot hide what it retains. */
  public static Object descriptorOfThisThread() {
    return Descriptors.own();
  }

  /** Whether {@code thread} is parked in a retry. */
  public static boolean isAsleep(Thread thread) {
    return LockSupport.getBlocker(thread) instanceof RetryWaiter
        && thread.getState() != Thread.State.RUNNABLE;
  }

  /** Whether {@code cell} makes its writers look for sleepers. */
  public static boolean isWatched(Location cell) {
    return Arrays.stream(Partitions.attachmentsOf(Partitions.of(cell, 0)))
        .anyMatch(WaiterTable.class::isInstance);
  }
}
