package io.txsync.locks;

import io.txsync.internal.Wait;
import io.txsync.stm.Scouting;
import java.io.Serializable;

/**
 * A {@link TatasLock} whose waiters can {@linkplain Scouting scout} in place of spinning.
 *
 * <pre>{@code
 * TxLock lock = new AahtmTatasLock();
 * lock.lock(() -> index.get(key));
 * try { index.put(key, value); } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>Without the Java agent, only {@code lock(scout)} and {@code atomic} have something to scout. A
 * deserialized lock keeps its policy.
 *
 * <p>After Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", Figure 3,
 * with software transactions in place of the hardware that the paper proposes.
 */
public final class AahtmTatasLock extends ScoutingLock {
  private static final long serialVersionUID = 1L;

  /** Creates a lock that scouts adaptively. */
  public AahtmTatasLock() {
    this(ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts as {@code policy} says. */
  public AahtmTatasLock(ScoutPolicy policy) {
    super(false, new ScoutControl(policy, false));
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return TatasAlgorithm.acquire(this, wait, scout);
  }

  private Object writeReplace() {
    return new SerialForm(scouts.policy());
  }

  /** Format 1. */
  private record SerialForm(ScoutPolicy policy) implements Serializable {
    private Object readResolve() {
      return new AahtmTatasLock(policy);
    }
  }
}
