package io.txsync.htm;

import io.txsync.htm.Budget.OnCapacity;
import io.txsync.internal.StackRoom;
import java.io.Serializable;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;

/**
 * See {@link RetryPolicy#tuner}. The authors keep this state for each thread. Here the threads at a
 * call site share it, so that short-lived ones learn too, and none is left holding it. It also
 * backs off after a conflict, without which a fixed count beats it on conflicting sections.
 */
final class TunerPolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  /** The authors' rate, at which reading the clock costs next to nothing. */
  private static final int SAMPLING_PERIOD = 100;

  /** With short sections, a step of the climb would otherwise measure only noise. */
  private static final long MIN_LAP_NANOS = 1_000_000;

  private final transient Sites<Site> sites = new Sites<>(Site::new);

  @Override
  public Attempts start(Class<?> siteClass) {
    Site site = sites.of(siteClass);
    site.executions.increment();
    int attempts = site.attempts;
    return ThreadLocalRandom.current().nextInt(SAMPLING_PERIOD) == 0
        ? new Sample(site, attempts)
        : new Budget(attempts, site.onCapacity, freeConflicts(attempts), true);
  }

  /** From none to 30, so that the climb also covers a site where trying again never pays. */
  private static int freeConflicts(int attempts) {
    return 2 * (attempts - 1);
  }

  @Override
  public String toString() {
    return "tuner()";
  }

  private Object readResolve() {
    return new TunerPolicy();
  }

  private static final class Site {
    volatile int attempts = Budget.USUAL_ATTEMPTS;
    volatile OnCapacity onCapacity = OnCapacity.GIVE_UP;

    final LongAdder executions = new LongAdder();

    /** Guards the fields below. A sample that finds it held is dropped. */
    private final ReentrantLock learning = new ReentrantLock();

    private final CapacityBandit bandit = new CapacityBandit();
    private final BudgetClimber climber = new BudgetClimber(new SplittableRandom());

    private long lapStart = System.nanoTime();
    private long executionsBeforeLap;

    void learn(Sample sample, long nanos) {
      StackRoom.require(); // short of it, tryLock() takes the lock and then throws
      if (learning.tryLock()) {
        try {
          if (sample.hasOverflowed()) {
            onCapacity = bandit.record(sample.onCapacity, nanos);
          }
          endLapIfDue();
        } finally {
          learning.unlock();
        }
      }
    }

    /**
     * Gives the climber the site's time for each execution. One execution's own time would hide
     * what its attempts cost the other threads.
     */
    private void endLapIfDue() {
      long lap = executions.sum() - executionsBeforeLap;
      long now = System.nanoTime();
      if (lap >= SAMPLING_PERIOD / 2 && now - lapStart >= MIN_LAP_NANOS) {
        attempts = climber.record((now - lapStart) / lap + 1);
        lapStart = now;
        executionsBeforeLap += lap;
      }
    }
  }

  /** An execution that is timed, from its first attempt to the end of its fallback. */
  private static final class Sample extends Budget {
    private final Site site;
    private final long start = System.nanoTime();

    Sample(Site site, int attempts) {
      super(attempts, site.onCapacity, freeConflicts(attempts), true);
      this.site = site;
    }

    @Override
    public void finished(boolean elided) {
      site.learn(this, Math.max(System.nanoTime() - start, 1));
    }
  }
}
