package io.txsync.locks;

import io.txsync.internal.VarHandles;
import io.txsync.internal.Wait;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An {@link AahtmTatasLock} in which a thread that has scouted goes ahead of those that have not,
 * so that it gets the lock while its cache is still warm.
 *
 * <pre>{@code
 * TxLock lock = new AahtmPriorityTatasLock(ScoutPolicy.paper().withMaxScouts(1));
 * lock.lock(() -> index.get(key));
 * try { index.put(key, value); } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>After Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", Figure 4.
 * There, warm threads can starve cold ones. Here the first cold waiter is overtaken in the line 64
 * times at most.
 */
public final class AahtmPriorityTatasLock extends ScoutingLock {
  private static final long serialVersionUID = 1L;

  private static final VarHandle WARM_THREADS =
      VarHandles.field(MethodHandles.lookup(), "warmThreads", int.class);

  /** The paper's {@code n_rdy}: how many threads have scouted, and now spin for the lock. */
  private transient volatile int warmThreads;

  /** Creates a lock that scouts adaptively. */
  public AahtmPriorityTatasLock() {
    this(ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts as {@code policy} says. */
  public AahtmPriorityTatasLock(ScoutPolicy policy) {
    super(false, new ScoutControl(policy, false));
  }

  /** As {@link PriorityTatasLock#lockWithPriority}. It goes ahead of warm threads too. */
  public void lockWithPriority() {
    lockAhead();
  }

  @Override
  boolean tryAcquireCold() {
    return warmThreads == 0 && tryAcquire();
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    int maxScouts = scouts.policy().settings().maxScouts();
    for (int round = 0; !wait.isOver(); round++) {
      if (warmThreads < maxScouts && scout.tryRun()) {
        return spinAsWarm(wait, scout) || queueAsWarm(wait);
      }
      if (!TatasAlgorithm.backOff(this, round, scout)) {
        break;
      }
      if (tryAcquireCold()) {
        return true;
      }
    }
    return acquireInQueue(new Waiter(false), wait);
  }

  @Override
  boolean acquireWarm(Supplier<Wait> terms) {
    return spinAsWarm(null, ScoutTask.NONE) || queueAsWarm(terms.get());
  }

  /** With no {@code wait}, the thread has no more scouts to run, and spins only for a moment. */
  private boolean spinAsWarm(@Nullable Wait wait, ScoutTask scout) {
    countWarmThread(1);
    try {
      return wait == null
          ? Polling.spinWhileWarm(this)
          : tryAcquire() || TatasAlgorithm.spin(this, wait, scout);
    } finally {
      countWarmThread(-1);
    }
  }

  private boolean queueAsWarm(Wait wait) {
    return acquireInQueue(new Waiter(Waiter.Rank.WARM, true, ScoutTask.NONE, null), wait);
  }

  private void countWarmThread(int change) {
    WARM_THREADS.getAndAdd(this, change);
  }

  private Object writeReplace() {
    return new SerialForm(scouts.policy());
  }

  /** Format 1. */
  private record SerialForm(ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new AahtmPriorityTatasLock(policy);
    }
  }
}
