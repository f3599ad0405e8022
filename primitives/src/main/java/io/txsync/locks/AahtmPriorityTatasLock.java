package io.txsync.locks;

import io.txsync.internal.Wait;
import java.io.Serializable;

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
public final class AahtmPriorityTatasLock extends AbstractTatasLock {
  private static final long serialVersionUID = 1L;

  /** Creates a lock that scouts adaptively. */
  public AahtmPriorityTatasLock() {
    this(ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts as {@code policy} says. */
  public AahtmPriorityTatasLock(ScoutPolicy policy) {
    super(new ScoutControl(policy, false));
  }

  /** As {@link PriorityTatasLock#lockWithPriority}. It goes ahead of warm threads too. */
  public void lockWithPriority() {
    lockAhead();
  }

  @Override
  boolean queueWarm(Wait wait) {
    return acquireAs(Ticket.Rank.WARM, wait);
  }

  private Object writeReplace() {
    return new SerialForm(scoutPolicy());
  }

  /** Format 1. */
  private record SerialForm(ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new AahtmPriorityTatasLock(policy);
    }
  }
}
