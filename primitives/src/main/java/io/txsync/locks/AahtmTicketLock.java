package io.txsync.locks;

import io.txsync.internal.Wait;
import io.txsync.stm.Scouting;
import java.io.Serializable;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantLock} whose waiters can {@linkplain Scouting scout}: they take
 * the critical section's cache misses before they get the lock, not while they hold it.
 *
 * <pre>{@code
 * TxLock lock = new AahtmTicketLock();
 * lock.lock(() -> index.get(key));
 * try { index.put(key, value); } finally { lock.unlock(); }
 * }</pre>
 *
 * <p>Without the Java agent, only {@link #lock(Supplier)} and {@code atomic} have something to
 * scout, and a {@link ScoutPolicy} decides when they do. In everything else, the differences from
 * {@code ReentrantLock} included, this is a {@link TicketLock}. A deserialized lock keeps its
 * policy.
 *
 * <p>After Izraelevitz, Xiang and Scott, "Performance Improvement via Always-Abort HTM", Figure 5,
 * with software transactions in place of the hardware that the paper proposes.
 */
public final class AahtmTicketLock extends ScoutingLock {
  private static final long serialVersionUID = 1L;

  private final transient @Nullable IdleStrategy idleStrategy;

  /** Creates a lock that scouts adaptively, and whose waiters can be passed for a bounded time. */
  public AahtmTicketLock() {
    this(false);
  }

  /** Creates a lock that scouts adaptively, and is strictly first-in, first-out if {@code fair}. */
  public AahtmTicketLock(boolean fair) {
    this(fair, ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts as {@code policy} says. */
  public AahtmTicketLock(boolean fair, ScoutPolicy policy) {
    super(fair, new ScoutControl(policy, fair));
    this.idleStrategy = null;
  }

  /**
   * Creates a lock that scouts adaptively, and waits as {@link TicketLock#TicketLock(boolean,
   * IdleStrategy)} describes.
   */
  public AahtmTicketLock(boolean fair, IdleStrategy idleStrategy) {
    this(fair, ScoutPolicy.adaptive(), idleStrategy);
  }

  /**
   * Creates a lock that scouts as {@code policy} says, and waits as {@link
   * TicketLock#TicketLock(boolean, IdleStrategy)} describes.
   */
  public AahtmTicketLock(boolean fair, ScoutPolicy policy, IdleStrategy idleStrategy) {
    super(fair, new ScoutControl(policy, fair));
    this.idleStrategy = Objects.requireNonNull(idleStrategy, "idleStrategy");
  }

  @Override
  boolean acquire(Wait wait, ScoutTask scout) {
    return acquireTicket(wait, scout, idleStrategy);
  }

  private Object writeReplace() {
    return new SerialForm(
        isFair(), scouts.policy(), idleStrategy instanceof Serializable ? idleStrategy : null);
  }

  /** Format 1. */
  private record SerialForm(boolean fair, ScoutPolicy policy, @Nullable IdleStrategy idleStrategy)
      implements Serializable {
    private Object readResolve() {
      return idleStrategy == null
          ? new AahtmTicketLock(fair, policy)
          : new AahtmTicketLock(fair, policy, idleStrategy);
    }
  }
}
