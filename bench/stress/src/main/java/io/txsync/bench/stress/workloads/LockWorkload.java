package io.txsync.bench.stress.workloads;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.txsync.htm.Htm;
import io.txsync.locks.AahtmPriorityTatasLock;
import io.txsync.locks.PriorityTatasLock;
import io.txsync.locks.TxLock;
import io.txsync.stm.Stm;
import io.txsync.stm.TxLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Takes one lock in every way, around ordinary fields and cells that only the lock protects. */
public final class LockWorkload implements Workload {
  private final TxLock lock;
  private final Htm htm;
  private final boolean sandboxed;
  private final Ballast ballast = new Ballast();
  private final LongAdder holds = new LongAdder();
  private final LongAdder commits = new LongAdder();

  // Equal, but for the middle of a section.
  private final TxLong left = new TxLong(0);
  private final TxLong right = new TxLong(0);

  private volatile @Nullable Worker inside;
  private long plainHolds;

  /** Creates the load for a lock that does not elide. */
  public LockWorkload(TxLock lock) {
    this(lock, Htm.light(), false);
  }

  /** A {@code sandboxed} lock's sections may see a torn state, if they then do not commit. */
  LockWorkload(TxLock lock, Htm htm, boolean sandboxed) {
    this.lock = lock;
    this.htm = htm;
    this.sandboxed = sandboxed;
  }

  @Override
  public void step(Worker worker) throws InterruptedException {
    if (worker.oneIn(2)) {
      worker.keepingInterrupt(() -> section(worker));
    } else if (acquire(worker)) {
      try {
        hold(worker);
      } finally {
        lock.unlock();
      }
      holds.increment();
    }
    Violation.require(!lock.isHeldByCurrentThread(), "the lock is held after its release");
  }

  private boolean acquire(Worker worker) throws InterruptedException {
    switch (worker.below(7)) {
      case 0 -> {
        return lock.tryLock();
      }
      case 1 -> {
        return lock.tryLock(worker.timeout(), MICROSECONDS);
      }
      case 2 -> lock.lockInterruptibly();
      case 3 -> lockWithPriority();
      case 4, 5 -> {
        boolean throwing = worker.oneIn(4);
        worker.keepingInterrupt(() -> lock.lock(() -> scout(throwing)));
      }
      default -> worker.keepingInterrupt(lock::lock);
    }
    return true;
  }

  private void lockWithPriority() {
    if (lock instanceof PriorityTatasLock priority) {
      priority.lockWithPriority();
    } else if (lock instanceof AahtmPriorityTatasLock priority) {
      priority.lockWithPriority();
    } else {
      lock.lock();
    }
  }

  private long scout(boolean throwing) {
    left.add(1); // must be dropped
    Planned.throwIf(throwing);
    return right.get();
  }

  private void hold(Worker worker) {
    Violation.require(inside == null, "two threads hold the lock");
    inside = worker;
    long before = plainHolds;
    long value = left.get();
    Violation.requireEqual(value, right.get(), "the second of two cells, under the lock");
    left.set(value + 1);
    worker.dawdle();
    right.set(value + 1);
    if (worker.oneIn(8)) {
      reenter(worker);
    }
    plainHolds = before + 1;
    Violation.require(inside == worker, "two threads hold the lock");
    inside = null;
  }

  private void reenter(Worker worker) {
    lock.lock();
    try {
      Violation.requireEqual(2, lock.getHoldCount(), "the hold count");
      lock.atomic(() -> increment(worker));
      commits.increment();
    } finally {
      lock.unlock();
    }
  }

  private void section(Worker worker) {
    switch (worker.below(16)) {
      case 0 -> Planned.expectFrom(() -> lock.atomic(() -> spoil()));
      case 1 -> commit(worker, () -> Stm.irrevocable(() -> ballast.touch(1)));
      case 2 -> commit(worker, this::abortExplicitly);
      case 3 -> {
        int words = Ballast.someWords(worker);
        commit(worker, () -> ballast.touch(words));
      }
      case 4 -> {
        Stm.atomic(() -> lock.atomic(() -> increment(worker)));
        commits.increment();
      }
      case 5, 6, 7 -> {
        long difference = lock.atomic(() -> left.get() - right.get());
        Violation.requireEqual(0, difference, "what a reading section returned");
      }
      default -> commit(worker, () -> {});
    }
  }

  private void commit(Worker worker, Runnable then) {
    Ballast.forceAborts(htm, worker);
    lock.atomic(
        () -> {
          increment(worker);
          then.run();
        });
    commits.increment();
  }

  private void increment(Worker worker) {
    long value = left.get();
    boolean whole = value == right.get();
    if (sandboxed) {
      Violation.require(whole, "an exception left the sandbox, or the lock did not exclude");
    } else {
      worker.require(whole, "a section saw a holder's unfinished work");
    }
    left.set(value + 1);
    right.set(value + 1);
  }

  private void spoil() {
    left.add(1);
    throw new Planned();
  }

  private void abortExplicitly() {
    if (htm.inTransaction()) {
      htm.abort(7);
    }
  }

  @Override
  public void check() {
    Violation.require(!lock.isLocked(), "an idle lock is locked");
    Violation.requireEqual(0, lock.getQueueLength(), "an idle lock's queue");
    Violation.requireEqual(holds.sum(), plainHolds, "an ordinary counter");
    Violation.requireEqual(holds.sum() + commits.sum(), left.get(), "the first cell");
    Violation.requireEqual(left.get(), right.get(), "the second cell");
    ballast.check();
  }
}
