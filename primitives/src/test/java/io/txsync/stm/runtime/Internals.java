package io.txsync.stm.runtime;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.log.ValueLog;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

  /** Whether the calling thread's transaction has priority over anything that it has read. */
  public static boolean hasPriority() {
    return ownPriority().isPresent();
  }

  /** Makes that priority last until the transaction ends, however slow the test is. */
  public static void prolongPriority() {
    ownPriority().orElseThrow().extendTo(System.nanoTime() + TimeUnit.HOURS.toNanos(1));
  }

  private static Optional<Priority> ownPriority() {
    ValueLog reads = Descriptors.own().reads;
    return Stream.concat(
            Stream.of(StarvationGuard.ALL_MEMORY),
            IntStream.range(0, reads.size()).mapToObj(reads::partitionAt))
        .flatMap(partition -> Arrays.stream(Partitions.attachmentsOf(partition)))
        .filter(Priority.class::isInstance)
        .map(Priority.class::cast)
        .filter(priority -> priority.thread == Thread.currentThread())
        .findAny();
  }

  /**
   * Whether neither a snapshot nor anything else sends the writers of {@code cell} the slow way.
   */
  public static boolean isOnFastPath(Location cell) {
    return !Modes.any() && !Partitions.hasAttachments(Partitions.of(cell, 0));
  }

  /** Whether {@code cell} makes its writers look for sleepers. */
  public static boolean isWatched(Location cell) {
    return Arrays.stream(Partitions.attachmentsOf(Partitions.of(cell, 0)))
        .anyMatch(WaiterTable.class::isInstance);
  }

  /**
   * Has the caller's commit run {@code action} with its partitions locked, once it has checked the
   * keys that it writes after this call.
   */
  public static void whileCommitHoldsItsLocks(Runnable action) {
    Transactions.declare(
        new WriteIntent() {
          @Override
          protected boolean isClear(Object transaction) {
            action.run();
            return true;
          }

          @Override
          protected boolean clear(Writer writer) {
            return true;
          }
        });
  }
}
