package io.txsync.locks;

import io.txsync.internal.StackRoom;
import io.txsync.internal.ThroughputTuner;
import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import io.txsync.locks.ScoutPolicy.Kind;
import io.txsync.locks.ScoutPolicy.Settings;
import io.txsync.stm.runtime.Invoker;
import io.txsync.stm.runtime.Scouts;
import io.txsync.stm.runtime.Transactions;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Applies a {@link ScoutPolicy} to one lock. */
final class ScoutControl {
  private static final VarHandle RUNNING =
      VarHandles.field(MethodHandles.lookup(), "running", int.class);

  private static final VarHandle RUNS =
      VarHandles.field(MethodHandles.lookup(), "runs", long.class);

  static {
    StackRoom.initialize(MethodHandles.lookup(), ThroughputTuner.class);
  }

  private final ScoutPolicy policy;
  private final boolean fair;

  /** Whether the lock should scout even when it might be free. Written by the holder. */
  private volatile boolean ahead;

  /** Made by the first holder that had to wait, if the policy is adaptive. */
  private volatile @Nullable ThroughputTuner tuner;

  /** How many threads are scouting; counted only if the policy limits that. */
  private volatile int running;

  /** How many scouts have been run. */
  private volatile long runs;

  /** {@code fair} says that a thread has to take its ticket before it scouts. */
  ScoutControl(ScoutPolicy policy, boolean fair) {
    this.policy = Objects.requireNonNull(policy, "policy");
    this.fair = fair;
    this.ahead = policy.settings().kind() == Kind.ALWAYS;
  }

  ScoutPolicy policy() {
    return policy;
  }

  long runs() {
    return runs;
  }

  /**
   * Whether a thread should scout without trying the lock first. A contended lock is often free at
   * the moment of a try, and a thread that took it then would take its misses while holding it.
   */
  boolean scoutsBeforeTrying() {
    return ahead;
  }

  /**
   * Takes the lock for a thread that has a scout, and must scout or wait, unless the wait ends
   * first.
   *
   * <p>Nothing is allocated here for a thread that scouts ahead and then need not queue. Scouts pay
   * on large heaps, where each young collection is dear, and the tuner's epochs are too short to
   * see that cost: under G1, 40 bytes a scout doubled the pauses over a tree of 5 million entries.
   */
  <B> boolean acquire(ScoutingLock lock, B scout, Invoker<B, ?> invoker, Supplier<Wait> terms) {
    boolean waited = true;
    boolean acquired;
    int scouted = 0;
    if (wantsScoutBeforeQueueing() && tryRunToTheEnd(scout, invoker)) {
      scouted = 1;
      boolean hasFailedATry = !ahead;
      acquired = lock.tryAcquire();
      waited = hasFailedATry || !acquired;
      acquired = acquired || lock.acquireWarm(terms);
    } else if (wantsScoutInLine()) {
      InLineScout task = new InLineScout(() -> invoker.invoke(scout));
      acquired = lock.acquire(terms.get(), task);
      scouted = task.tries;
    } else {
      acquired = lock.acquire(terms.get(), ScoutTask.NONE);
    }
    try {
      if (scouted > 0) {
        RUNS.getAndAdd(this, (long) scouted); // now, when this core has the lock's line
      }
      if (acquired) {
        acquired(lock, waited);
      }
    } catch (VirtualMachineError noRoom) {
      // The caller may have the lock, and must return with it. Only the counts suffer.
    }
    return acquired;
  }

  /** Whether a scout might run now, for a thread that would have to wait. */
  boolean mayScout() {
    ThroughputTuner current = tuner;
    return current == null || current.isOn();
  }

  /** Keeps the tuner going while callers bring no scout, as the agent's do when none would run. */
  void acquiredWithoutScout(Mutex lock) {
    if (tuner != null) {
      acquired(lock, true);
    }
  }

  /** Null unless the policy is adaptive and a thread with a scout has had to wait. */
  @Nullable ThroughputTuner tuner() {
    return tuner;
  }

  boolean isAdaptive() {
    return policy.settings().kind() == Kind.ADAPTIVE;
  }

  boolean scoutsAlways() {
    return policy.settings().kind() == Kind.ALWAYS;
  }

  /** Runs the scout of a thread that will not wait, unless too many others are scouting. */
  void runAndCount(Supplier<?> scout) {
    if (tryRunToTheEnd(scout, Supplier::get)) {
      RUNS.getAndAdd(this, 1L);
    }
  }

  private boolean wantsScoutBeforeQueueing() {
    return isAdaptive() ? !fair && mayScout() : scoutsAlways();
  }

  private boolean wantsScoutInLine() {
    return isAdaptive() ? fair && mayScout() : !scoutsAlways();
  }

  /**
   * Called by a thread that has scouted or waited, once it holds the lock. The tuner counts the
   * other acquisitions by the lock's version: telling it of even a few slows the shortest sections.
   */
  private void acquired(Mutex lock, boolean hadToWait) {
    // Queued threads count as contention too, since they can wait for longer than a tuning epoch.
    boolean waited = hadToWait || lock.hasQueuedThreads();
    ThroughputTuner current = tuner;
    if (current == null) {
      if (!waited || !isAdaptive()) {
        return;
      }
      current = ThroughputTuner.onSystemClock();
      tuner = current;
    }
    if (current.record((int) lock.version(), waited)) {
      boolean scouting = current.isContended() && current.isOn();
      ahead = scouting && !fair;
      if (!scouting) {
        Scouts.expectNone();
      }
    }
  }

  private <B> boolean tryRunToTheEnd(B scout, Invoker<B, ?> invoker) {
    if (!tryEnter()) {
      return false;
    }
    try {
      Scouts.runToTheEnd(scout, invoker);
      return true;
    } finally {
      exit();
    }
  }

  /** Tells whether the caller may scout now; if so, it must {@link #exit}. */
  private boolean tryEnter() {
    if (Transactions.isActive()) {
      return false;
    }
    int limit = policy.settings().maxScouts();
    if (limit == ScoutPolicy.UNLIMITED) {
      return true;
    }
    int before;
    do {
      before = running;
      if (before >= limit) {
        return false;
      }
    } while (!RUNNING.compareAndSet(this, before, before + 1));
    return true;
  }

  private void exit() {
    if (policy.settings().maxScouts() != ScoutPolicy.UNLIMITED) {
      RUNNING.getAndAdd(this, -1);
    }
  }

  private final class InLineScout implements ScoutTask {
    private final Callable<?> scout;

    /** Other threads read this only after they have seen the waiter's status. */
    int tries;

    InLineScout(Callable<?> scout) {
      this.scout = scout;
    }

    @Override
    public boolean isWantedAt(long distance) {
      Settings settings = policy.settings();
      return tries < settings.tries()
          && distance >= settings.minDistance()
          && distance < settings.maxDistance();
    }

    @Override
    public boolean tryRun() {
      return tryRun(Scouts.TO_THE_END);
    }

    @Override
    public boolean tryRun(BooleanSupplier holdsOthersUp) {
      if (tries == policy.settings().tries() || !tryEnter()) {
        return false;
      }
      try {
        Scouts.run(scout, holdsOthersUp);
      } finally {
        exit();
      }
      tries++;
      return true;
    }
  }
}
