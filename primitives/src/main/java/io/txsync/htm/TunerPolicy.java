package io.txsync.htm;

import io.txsync.htm.Budget.OnCapacity;
import java.io.Serializable;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;

/**
 * See {@link RetryPolicy#tuner}. The authors keep this state for each thread. Here the threads at a
 * call site share it, so that short-lived ones learn too, and none is left holding it.
 */
final class TunerPolicy implements RetryPolicy, Serializable {
  private static final long serialVersionUID = 1L;

  /** The authors' rate, at which reading the clock costs next to nothing. */
  private static final int SAMPLING_PERIOD = 100;

  private final transient Sites<Site> sites = new Sites<>(Site::new);

  @Override
  public Attempts start(Class<?> siteClass) {
    Site site = sites.of(siteClass);
    return ThreadLocalRandom.current().nextInt(SAMPLING_PERIOD) == 0
        ? new Sample(site, site.attempts)
        : new Budget(site.attempts, site.onCapacity);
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

    /** Guards the two learners. A sample that finds it held is dropped. */
    private final ReentrantLock learning = new ReentrantLock();

    private final CapacityBandit bandit = new CapacityBandit();
    private final BudgetClimber climber = new BudgetClimber(new SplittableRandom());

    void learn(Sample sample, long nanos) {
      if (learning.tryLock()) {
        try {
          if (sample.hasOverflowed()) {
            onCapacity = bandit.record(sample.onCapacity, nanos);
          }
          if (sample.attempts == attempts) {
            attempts = climber.record(nanos);
          }
        } finally {
          learning.unlock();
        }
      }
    }
  }

  /** An execution that is timed, from its first attempt to the end of its fallback. */
  private static final class Sample extends Budget {
    private final Site site;
    private final int attempts;
    private final long start = System.nanoTime();

    Sample(Site site, int attempts) {
      super(attempts, site.onCapacity);
      this.site = site;
      this.attempts = attempts;
    }

    @Override
    public void finished(boolean elided) {
      site.learn(this, Math.max(System.nanoTime() - start, 1));
    }
  }
}
