package io.txsync.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.txsync.barriers.AahtmBarrier;
import io.txsync.barriers.SpinBarrier;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.LLL_Result;
import org.openjdk.jcstress.infra.results.LL_Result;

/** Publication through a barrier, and the races that end a phase. */
public final class BarrierStress {
  private BarrierStress() {}

  /** Each party sees what the other wrote before it arrived. */
  @JCStressTest
  @Outcome(id = "1, 1", expect = ACCEPTABLE, desc = "Both writes seen.")
  @Outcome(expect = FORBIDDEN, desc = "A stale read.")
  @State
  public static class TripPublishesBothWays {
    private final AahtmBarrier barrier = new AahtmBarrier(2);
    private int left;
    private int right;

    @Actor
    public void plain(II_Result result) {
      left = 1;
      arrive(barrier::await);
      result.r1 = right;
    }

    @Actor
    public void scouting(II_Result result) {
      right = 1;
      arrive(() -> barrier.await(() -> left));
      result.r2 = left;
    }
  }

  /** The action runs once, after both arrivals and before both departures. */
  @JCStressTest
  @Outcome(id = "3, 3", expect = ACCEPTABLE, desc = "Both see the sum.")
  @Outcome(expect = FORBIDDEN, desc = "The action was early, late or repeated.")
  @State
  public static class ActionRunsBetweenThePhases {
    private int left;
    private int right;
    private int sum;
    private final CyclicBarrier barrier = new SpinBarrier(2, () -> sum += left + right);

    @Actor
    public void first(II_Result result) {
      left = 1;
      arrive(barrier::await);
      result.r1 = sum;
    }

    @Actor
    public void second(II_Result result) {
      right = 2;
      arrive(barrier::await);
      result.r2 = sum;
    }
  }

  /** The last party arrives while the first spins, yields, lies down or sleeps. */
  @JCStressTest
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE,
      desc = "Both passed.")
  @Outcome(expect = FORBIDDEN, desc = "A wrong index.")
  @State
  public static class TripWakesTheWaiter {
    private final CyclicBarrier barrier = new SpinBarrier(2);
    private final Cue coming = new Cue();

    @Actor
    public void early(LL_Result result) {
      coming.give();
      result.r1 = arrive(barrier::await);
    }

    @Actor
    public void late(LL_Result result) {
      coming.await();
      Cue.dawdle(150);
      result.r2 = arrive(barrier::await);
    }
  }

  /** The last result is whether the barrier is broken. */
  @JCStressTest
  @Outcome(
      id = {"1, 0, false", "0, 1, false"},
      expect = ACCEPTABLE,
      desc = "It tripped.")
  @Outcome(id = "timed out, broken, true", expect = ACCEPTABLE, desc = "It broke.")
  @Outcome(expect = FORBIDDEN, desc = "The parties disagree.")
  @State
  public static class TimeoutAgainstTripHasOneWinner {
    private final CyclicBarrier barrier = new SpinBarrier(2);
    private final Cue ready = new Cue();
    private final Cue coming = new Cue();

    @Actor
    public void hasty(LLL_Result result) {
      ready.await();
      coming.give();
      result.r1 = arrive(() -> barrier.await(0, TimeUnit.NANOSECONDS));
    }

    @Actor
    public void patient(LLL_Result result) {
      ready.give();
      coming.await();
      Cue.dawdle(10);
      result.r2 = arrive(barrier::await);
    }

    @Arbiter
    public void state(LLL_Result result) {
      result.r3 = barrier.isBroken();
    }
  }

  /** A party that a reset throws out tries again, and meets the resetter in a sound phase. */
  @JCStressTest
  @Outcome(
      id = {"false, 1, 0", "false, 0, 1"},
      expect = ACCEPTABLE,
      desc = "The reset came first.")
  @Outcome(
      id = {"true, 1, 0", "true, 0, 1"},
      expect = ACCEPTABLE,
      desc = "The party came first.")
  @Outcome(expect = FORBIDDEN, desc = "The new phase was broken or miscounted.")
  @State
  public static class ResetAgainstAwaitLeavesASoundBarrier {
    private final CyclicBarrier barrier = new SpinBarrier(2);

    @Actor
    public void party(LLL_Result result) {
      Object outcome = arrive(barrier::await);
      boolean thrownOut = outcome.equals("broken");
      result.r1 = thrownOut;
      result.r2 = thrownOut ? arrive(barrier::await) : outcome;
    }

    @Actor
    public void resetter(LLL_Result result) {
      barrier.reset();
      result.r3 = arrive(barrier::await);
    }
  }

  private interface Arrival {
    int await() throws InterruptedException, BrokenBarrierException, TimeoutException;
  }

  /** Returns the arrival index, or a word for what was thrown. */
  private static Object arrive(Arrival arrival) {
    try {
      return arrival.await();
    } catch (BrokenBarrierException e) {
      return "broken";
    } catch (TimeoutException e) {
      return "timed out";
    } catch (InterruptedException e) {
      return "interrupted";
    }
  }
}
