package io.txsync.stm.runtime;

import io.txsync.internal.Backoff;
import io.txsync.stm.engine.Attachment;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.LogEntry;
import io.txsync.stm.engine.Partition;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.log.ValueLog;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The sleeping transactions that have read words of one partition.
 *
 * <p>Those that saw the same value of the same word form a queue. A writer that changes the word
 * signals only the first. A first that leaves signals the next, if the word still differs, before
 * it runs any user code. So a change that stays reaches them all, and a job that one worker takes
 * wakes two, however many wait.
 *
 * <p>A queue is <em>armed</em> until its first is signalled, and again once that one has chosen to
 * sleep on or has left an unchanged word to the next. While no queue is armed, writers may ignore
 * the table. With more threads than cores that is most of the time, as the signalled wait for one.
 *
 * <p><b>No wake-up is lost.</b> Whoever links a watch or arms a queue then reads the word again,
 * after any commit that is under way; see the package's comment. A commit that this read misses
 * finds the queue armed and has yet to come here, or else the first has a signal still to act on.
 */
final class WaiterTable extends Attachment {
  /** One read of one sleeper. Other threads look at {@link #read} only while it is linked. */
  static final class Watch {
    private final RetryWaiter waiter;
    private final LogEntry read;

    /** Set, by the sleeper, while this is linked. */
    private @Nullable WaiterTable table;

    /** The queue is a ring. */
    private Watch previous = this;

    private Watch next = this;

    /** For the first of a queue: the first of the next queue in its bucket. */
    private @Nullable Watch nextQueue;

    /** Whether this is the first of an armed queue. */
    private boolean armed;

    Watch(RetryWaiter waiter, LogEntry read) {
      this.waiter = waiter;
      this.read = read;
    }
  }

  private final Partition partition;
  private final ReentrantLock lock = new ReentrantLock();

  /** The first watch of each queue, by the hash of its word. Guarded by the lock. */
  private @Nullable Watch[] buckets = new Watch[2];

  private int queues;

  /** Written under the lock. */
  private volatile int armedQueues;

  /** Has the bit of each word ever watched, so that most writers of other words skip the lock. */
  private volatile long filter;

  /** Set when the last watch leaves. None is added after that. */
  private volatile boolean retired;

  private WaiterTable(Partition partition) {
    this.partition = partition;
  }

  /** Links a watch. The caller must {@link #remove} it, even if this throws. */
  static void add(Watch watch) {
    Partition partition = watch.read.partition();
    for (Attachment attachment : Partitions.attachmentsOf(partition)) {
      if (attachment instanceof WaiterTable table && table.tryLink(watch)) {
        return;
      }
    }
    // Two sleepers may each attach one. Writers visit both.
    WaiterTable table = new WaiterTable(partition);
    table.tryLink(watch);
    Partitions.attach(partition, table);
  }

  static void remove(Watch watch) {
    if (watch.table != null) {
      watch.table.unlink(watch);
    }
  }

  /** For a sleeper that has taken a signal. It must read the word again before it sleeps on. */
  static void rearm(Watch watch) {
    if (watch.table != null) {
      watch.table.armIfFirst(watch);
    }
  }

  /** Signals the sleepers whose reads the caller's commit has outdated. */
  static void wakeReadersOf(ValueLog writes) {
    for (int i = 0; i < writes.size(); i++) {
      for (Attachment attachment : Partitions.attachmentsOf(writes.partitionAt(i))) {
        if (attachment instanceof WaiterTable table) {
          table.wake(writes.locationAt(i), writes.indexAt(i));
        }
      }
    }
  }

  @Override
  public boolean isLive() {
    return !retired;
  }

  @Override
  public boolean needsAttention() {
    return armedQueues != 0;
  }

  private void wake(Location location, int index) {
    if ((filter & RawMemory.filterBit(location, index)) == 0) {
      return;
    }
    acquire();
    try {
      for (Watch first = buckets[bucketOf(location, index, buckets)];
          first != null;
          first = first.nextQueue) {
        LogEntry read = first.read;
        if (read.location == location && read.index == index && !read.matchesMemory()) {
          signal(first);
        }
      }
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  private boolean tryLink(Watch watch) {
    acquire();
    try {
      if (retired) {
        return false;
      }
      if (queues == buckets.length) {
        grow();
      }
      LogEntry read = watch.read;
      filter |= RawMemory.filterBit(read.location, read.index);
      Watch first = firstOfQueue(read);
      if (first == null) {
        push(watch, buckets);
        queues++;
        arm(watch);
      } else {
        watch.previous = first.previous;
        watch.next = first;
        first.previous.next = watch;
        first.previous = watch;
      }
      watch.table = this;
      return true;
    } finally {
      lock.unlock();
    }
  }

  private void armIfFirst(Watch watch) {
    acquire();
    try {
      if (!watch.armed && firstOfQueue(watch.read) == watch) {
        arm(watch);
      }
    } finally {
      lock.unlock();
    }
  }

  private void unlink(Watch watch) {
    acquire();
    try {
      Watch next = watch.next;
      watch.previous.next = next;
      next.previous = watch.previous;
      watch.table = null;
      if (!removeIfFirst(watch)) {
        return;
      }
      disarm(watch);
      if (next != watch) {
        promote(next);
      } else if (--queues == 0) {
        retired = true;
        Partitions.detachDead(partition);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Makes {@code next} the first of its queue, which is not armed. */
  private void promote(Watch next) {
    push(next, buckets);
    if (next.read.matchesMemory()) {
      arm(next);
      // The holder of the partition's lock may have found nothing armed, and then will not come.
      if (!Partitions.isLocked(Partitions.sequenceOf(partition)) && next.read.matchesMemory()) {
        return;
      }
    }
    signal(next);
  }

  private void signal(Watch first) {
    disarm(first);
    first.waiter.signal();
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  private void arm(Watch first) {
    first.armed = true;
    armedQueues++;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  private void disarm(Watch first) {
    if (first.armed) {
      first.armed = false;
      armedQueues--;
    }
  }

  /** Queueing for the lock takes memory, and a wake-up must not fail for want of that. */
  @SuppressWarnings("LockNotBeforeTry")
  private void acquire() {
    for (int round = 0; !lock.tryLock(); ) {
      round = Backoff.idle(round);
    }
  }

  private @Nullable Watch firstOfQueue(LogEntry read) {
    Watch first = buckets[bucketOf(read.location, read.index, buckets)];
    while (first != null && !first.read.isSameAs(read)) {
      first = first.nextQueue;
    }
    return first;
  }

  private boolean removeIfFirst(Watch watch) {
    int bucket = bucketOf(watch.read.location, watch.read.index, buckets);
    if (buckets[bucket] == watch) {
      buckets[bucket] = watch.nextQueue;
      return true;
    }
    for (Watch first = buckets[bucket]; first != null; first = first.nextQueue) {
      if (first.nextQueue == watch) {
        first.nextQueue = watch.nextQueue;
        return true;
      }
    }
    return false;
  }

  private void grow() {
    @Nullable Watch[] grown = new Watch[2 * buckets.length];
    for (Watch first : buckets) {
      for (Watch queue = first; queue != null; ) {
        Watch following = queue.nextQueue;
        push(queue, grown);
        queue = following;
      }
    }
    buckets = grown;
  }

  private static void push(Watch first, @Nullable Watch[] buckets) {
    int bucket = bucketOf(first.read.location, first.read.index, buckets);
    first.nextQueue = buckets[bucket];
    buckets[bucket] = first;
  }

  private static int bucketOf(Location location, int index, @Nullable Watch[] buckets) {
    return RawMemory.hashOf(location, index) >>> Integer.numberOfLeadingZeros(buckets.length - 1);
  }
}
