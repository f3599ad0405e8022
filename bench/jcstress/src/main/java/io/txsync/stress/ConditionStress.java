package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.locks.TxLock;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLLL_Result;
import org.openjdk.jcstress.infra.results.LL_Result;

/** A signal against the other ways in which a wait can end. */
public final class ConditionStress {
  private ConditionStress() {}

  /** The signal lands while the waiter releases the lock, lies down or sleeps. */
  @JCStressTest
  @Outcome(id = "\\w+, 1", expect = ACCEPTABLE, desc = "Woken with the lock.")
  @Outcome(expect = FORBIDDEN, desc = "Woken without the lock.")
  @State
  public static class SignalWakesTheWaiter {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private final Condition condition = lock.newCondition();
    private final Cue waiting = new Cue();
    private boolean ready;

    @Actor
    public void waiter(LL_Result result) {
      lock.lock();
      try {
        waiting.give();
        while (!ready) {
          condition.awaitUninterruptibly();
        }
        result.r1 = kind;
        result.r2 = lock.getHoldCount();
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void signaller() {
      waiting.await();
      lock.lock();
      try {
        ready = true;
        condition.signal();
      } finally {
        lock.unlock();
      }
    }
  }

  /**
   * The results are: whether the signaller saw a waiter, how the wait ended, and the tickets left.
   */
  @JCStressTest
  @Outcome(id = "\\w+, true, signalled, 0", expect = ACCEPTABLE, desc = "The signal won.")
  @Outcome(id = "\\w+, (true|false), timed out, 0", expect = ACCEPTABLE, desc = "The time-out won.")
  @Outcome(expect = FORBIDDEN, desc = "Both won, or a ticket was left behind.")
  @State
  public static class SignalAgainstTimeoutHasOneWinner {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private final Condition condition = lock.newCondition();
    private final Cue waiting = new Cue();

    @Actor
    @SuppressWarnings("WaitNotInLoop") // how this one wait ends is the result
    public void waiter(LLLL_Result result) {
      lock.lock();
      try {
        waiting.give();
        boolean signalled = condition.await(Cue.nanosUpTo(2), TimeUnit.NANOSECONDS);
        result.r3 = signalled ? "signalled" : "timed out";
      } catch (InterruptedException e) {
        result.r3 = "interrupted";
      } finally {
        lock.unlock();
      }
    }

    @Actor
    public void signaller(LLLL_Result result) {
      waiting.await();
      lock.lock();
      try {
        result.r2 = lock.hasWaiters(condition);
        condition.signal();
      } finally {
        lock.unlock();
      }
    }

    @Arbiter
    public void line(LLLL_Result result) {
      result.r1 = kind;
      result.r4 = lock.getQueueLength();
    }
  }

  /** The results are: how the wait ended, the interrupt status after it, and the tickets left. */
  @JCStressTest
  @Outcome(id = "\\w+, signalled, true, 0", expect = ACCEPTABLE, desc = "The signal won.")
  @Outcome(id = "\\w+, threw, false, 0", expect = ACCEPTABLE, desc = "The interrupt won.")
  @Outcome(expect = FORBIDDEN, desc = "The interrupt was lost or doubled.")
  @State
  public static class SignalAgainstInterruptKeepsTheInterrupt {
    private final LockKind kind = LockKind.any();
    private final TxLock lock = kind.newLock();
    private final Condition condition = lock.newCondition();
    private final Cue waiting = new Cue();

    @Actor
    @SuppressWarnings("WaitNotInLoop") // how this one wait ends is the result
    public void waiter(LLLL_Result result) {
      lock.lock();
      try {
        waiting.give();
        condition.await();
        result.r2 = "signalled";
      } catch (InterruptedException e) {
        result.r2 = "threw";
      } finally {
        lock.unlock();
      }
      result.r3 = Thread.interrupted();
    }

    @Actor
    public void signaller() {
      Thread waiter = waiting.await();
      lock.lock();
      try {
        waiter.interrupt();
        Cue.dawdle(20);
        condition.signal();
      } finally {
        lock.unlock();
      }
    }

    @Arbiter
    public void line(LLLL_Result result) {
      result.r1 = kind;
      result.r4 = lock.getQueueLength();
    }
  }
}
