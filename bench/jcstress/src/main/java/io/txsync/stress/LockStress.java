package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.locks.TxLock;
import java.util.concurrent.TimeUnit;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** Exclusion, publication and wake-ups of the locks. */
public final class LockStress {
  private LockStress() {}

  /** Two increments of a plain field never overlap. */
  @JCStressTest
  @Outcome(
      id = {"\\w+, 1, 2", "\\w+, 2, 1"},
      expect = ACCEPTABLE,
      desc = "One after the other.")
  @Outcome(expect = FORBIDDEN, desc = "Both held the lock.")
  @State
  public static class HoldersExcludeEachOther {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private int count;

    @Actor
    public void plain(LLL_Result result) {
      lock.lock();
      try {
        result.r2 = ++count;
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void scouting(LLL_Result result) {
      lock.lock(() -> count);
      try {
        result.r3 = ++count;
      } finally {
        lock.unlock();
      }
    }

    @Arbiter
    public void name(LLL_Result result) {
      result.r1 = kind;
    }
  }

  /**
   * The "add, then drain if tryLock succeeds" idiom: whoever is refused may rely on the holder to
   * see its item after unlocking.
   */
  @JCStressTest
  @Outcome(id = "\\w+, false, false", expect = FORBIDDEN, desc = "The item is left behind.")
  @Outcome(expect = ACCEPTABLE, desc = "One of the two drains it.")
  @State
  public static class LoadAfterUnlockDoesNotPassIt {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private volatile boolean added;

    @Actor
    @SuppressWarnings("LockNotBeforeTry") // the section is empty
    public void holder(LLL_Result result) {
      lock.lock();
      lock.unlock();
      result.r2 = added;
    }

    @Actor
    public void adder(LLL_Result result) {
      added = true;
      boolean acquired = lock.tryLock();
      if (acquired) {
        lock.unlock();
      }
      result.r3 = acquired;
    }

    @Arbiter
    public void name(LLL_Result result) {
      result.r1 = kind;
    }
  }

  /** A holder sees all of an earlier holder's plain writes, and none of a later one's. */
  @JCStressTest
  @Outcome(
      id = {"\\w+, 0, 0", "\\w+, 1, 1"},
      expect = ACCEPTABLE,
      desc = "All or nothing.")
  @Outcome(expect = FORBIDDEN, desc = "Half a section.")
  @State
  public static class ReleasePublishesTheSection {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private int first;
    private int second;

    @Actor
    public void writer() {
      lock.lock();
      try {
        first = 1;
        second = 1;
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void reader(LLL_Result result) {
      lock.lock();
      try {
        result.r2 = second;
        result.r3 = first;
      } finally {
        lock.unlock();
      }
      result.r1 = kind;
    }
  }

  /** The release lands while the waiter spins, lies down or sleeps. */
  @JCStressTest
  @Outcome(id = "\\w+, 1, 0", expect = ACCEPTABLE, desc = "Woken, and the line is empty.")
  @Outcome(expect = FORBIDDEN, desc = "A stale read, or a ticket left behind.")
  @State
  public static class ReleaseWakesTheWaiter {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private final Cue held = new Cue();
    private final Cue coming = new Cue();
    private int data;

    @Actor
    public void holder() {
      lock.lock();
      try {
        held.give();
        coming.await();
        Cue.dawdle(40);
        data = 1;
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void waiter(LLL_Result result) {
      held.await();
      coming.give();
      lock.lock();
      try {
        result.r2 = data;
      } finally {
        lock.unlock();
      }
    }

    @Arbiter
    public void line(LLL_Result result) {
      result.r1 = kind;
      result.r3 = lock.getQueueLength();
    }
  }

  /** A timed attempt that races with the release either owns the lock or leaves no trace. */
  @JCStressTest
  @Outcome(id = "\\w+, (true|false), free", expect = ACCEPTABLE, desc = "Acquired, or gave up.")
  @Outcome(expect = FORBIDDEN, desc = "The lock is stuck.")
  @State
  public static class TimeoutAgainstReleaseLeavesTheLockFree {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private final Cue held = new Cue();
    private final Cue coming = new Cue();

    @Actor
    public void holder() {
      lock.lock();
      try {
        held.give();
        coming.await();
        Cue.dawdle(40);
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void waiter(LLL_Result result) {
      held.await();
      coming.give();
      try {
        boolean acquired = lock.tryLock(Cue.nanosUpTo(40), TimeUnit.NANOSECONDS);
        if (acquired) {
          lock.unlock();
        }
        result.r2 = acquired;
      } catch (InterruptedException e) {
        result.r2 = "interrupted";
      }
    }

    @Arbiter
    public void line(LLL_Result result) {
      result.r1 = kind;
      result.r3 = lock.isLocked() || lock.hasQueuedThreads() ? "stuck" : "free";
    }
  }
}
