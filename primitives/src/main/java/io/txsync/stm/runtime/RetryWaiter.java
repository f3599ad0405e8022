package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Event;
import io.txsync.stm.log.ValueLog;
import io.txsync.stm.runtime.WaiterTable.Watch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** A thread that waits, after a retry, for something that it read to change. */
final class RetryWaiter {
  /** Checking more words than this would outlast the interval between polls. */
  private static final int MAX_POLLED_READS = 256;

  private final Thread thread = Thread.currentThread();

  /** Both sides swap it, so a waiter that takes a signal sees the writes that came before it. */
  private final AtomicBoolean signalled = new AtomicBoolean();

  /** Returns once a read of the ended attempt may be out of date, or the wait is over. */
  static void awaitChange(Transaction transaction, Wait wait) {
    ValueLog reads = transaction.reads;
    // The racy reads are only a hint: at worst the body runs once more.
    if (reads.size() > MAX_POLLED_READS || !wait.spinUntil(() -> !reads.matchesMemory())) {
      new RetryWaiter().sleep(transaction, wait);
    }
  }

  void signal() {
    if (!signalled.getAndSet(true) && thread != Thread.currentThread()) {
      LockSupport.unpark(thread);
    }
  }

  private void sleep(Transaction transaction, Wait wait) {
    ValueLog reads = transaction.reads;
    if (wait.isOver()) {
      return;
    }
    Watch[] watches = new Watch[reads.size()];
    for (int i = 0; i < watches.length; i++) {
      watches[i] = new Watch(this, reads.get(i));
    }
    StackRoom.require(); // a watch left behind would point into a log that is used again
    try {
      for (Watch watch : watches) {
        WaiterTable.add(watch);
      }
      if (isCurrent(transaction)) {
        transaction.stats.count(Event.WAIT);
        parkUntilChange(transaction, watches, wait);
      }
    } finally {
      for (Watch watch : watches) {
        WaiterTable.remove(watch);
      }
      wait.end();
    }
  }

  /** If the change has been undone by now, as when another took the job, it keeps its places. */
  private void parkUntilChange(Transaction transaction, Watch[] watches, Wait wait) {
    while (!wait.isOver()) {
      if (!signalled.getAndSet(false)) {
        wait.parkCooperatively(this, signalled::get);
      } else if (!transaction.reads.matchesMemory() || !rearm(transaction, watches)) {
        return;
      }
    }
  }

  /** Returns whether the reads are still true, since writers may have ignored the watches. */
  private static boolean rearm(Transaction transaction, Watch[] watches) {
    for (Watch watch : watches) {
      WaiterTable.rearm(watch);
    }
    return isCurrent(transaction);
  }

  /** Word by word will do, since the watches catch a change to any that has been passed. */
  private static boolean isCurrent(Transaction transaction) {
    for (int i = 0; i < transaction.reads.size(); i++) {
      if (!transaction.engine.confirms(transaction.reads, i)) {
        return false;
      }
    }
    return true;
  }
}
