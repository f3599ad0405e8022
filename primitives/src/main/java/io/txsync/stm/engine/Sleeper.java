package io.txsync.stm.engine;

import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Watches.Watch;
import java.util.concurrent.locks.LockSupport;

/** A thread that waits, after a retry, for something that it read to change. */
final class Sleeper {
  /** Together about what parking and being woken costs, which the writer would have to share. */
  private static final int POLLS = 4;

  /** Each poll takes the writer's cache lines away, so it gets some hundred commits in between. */
  private static final long POLL_INTERVAL_NANOS = 4000;

  /** Checking more words than this would outlast the interval. */
  private static final int MAX_POLLED_READS = 256;

  private final Thread thread = Thread.currentThread();
  private volatile boolean woken;

  private Sleeper() {}

  /** Returns once a read of the ended attempt may be out of date, or the wait is over. */
  static void awaitChange(Transaction transaction, Wait wait) {
    if (!poll(transaction.reads, wait)) {
      new Sleeper().sleep(transaction, wait);
    }
  }

  void wake() {
    if (!woken) {
      woken = true;
      LockSupport.unpark(thread);
    }
  }

  /** The racy reads are only a hint: at worst the body runs once more. */
  private static boolean poll(ValueLog reads, Wait wait) {
    if (!Threads.spinningCanHelp() || Threads.isVirtual() || reads.size() > MAX_POLLED_READS) {
      return false;
    }
    for (int poll = 0; poll < POLLS; poll++) {
      Threads.spinFor(POLL_INTERVAL_NANOS);
      if (!reads.matchesMemory() || wait.isOver()) {
        return true;
      }
    }
    return false;
  }

  private void sleep(Transaction transaction, Wait wait) {
    ValueLog reads = transaction.reads;
    Watch[] watches = new Watch[reads.size()];
    for (int i = 0; i < watches.length; i++) {
      watches[i] = new Watch(this, reads.get(i));
    }
    StackRoom.require(); // a watch left behind would point into a log that is used again
    try {
      Watches.add(watches);
      if (isCurrent(reads)) {
        transaction.tally.count(Event.WAIT);
        while (!woken && !wait.isOver()) {
          wait.parkCooperatively(this, () -> woken);
        }
      }
    } finally {
      Watches.remove(watches);
      wait.end();
    }
  }

  /** Word by word will do, since the watches catch a change to any that has been passed. */
  private static boolean isCurrent(ValueLog reads) {
    for (int i = 0; i < reads.size(); i++) {
      if (!Engines.CURRENT.confirms(reads, i)) {
        return false;
      }
    }
    return true;
  }
}
