package io.txsync.locks;

import io.txsync.internal.ThroughputTuner;
import io.txsync.internal.Wait;
import io.txsync.internal.events.Flight;
import io.txsync.internal.spi.InScout;
import io.txsync.stm.runtime.Invoker;
import io.txsync.stm.runtime.Transactions;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * The layer that adds scouting to a lock.
 *
 * <p>It is public only so that the type which Java infers for a mix of its subclasses can be used.
 */
public abstract class ScoutingLock extends OwnedLock {
  private static final long serialVersionUID = 1L;

  final transient ScoutControl scouts;

  ScoutingLock(boolean fair, ScoutControl scouts) {
    super(fair);
    this.scouts = scouts;
  }

  @Override
  @InScout(InScout.Effect.LOCKS)
  public void lock(Supplier<?> scout) {
    Objects.requireNonNull(scout, "scout");
    lock(scout, Wait::uninterruptibly);
  }

  @Override
  public LockStats stats() {
    return new LockStats(acquisitions(), scouts.runs(), LockStats.Elisions.NONE);
  }

  /** What {@link #lock(Supplier)} is to {@link #lock()}. The agent calls it by name. */
  @InScout(InScout.Effect.LOCKS)
  final void lockInterruptibly(Supplier<?> scout) throws InterruptedException {
    if (!pretendsInScout()) {
      throwIfInterrupted();
      if (!lock(scout, Wait::interruptibly)) {
        throw takeInterrupt();
      }
    }
  }

  /** Whether a scout might run if the caller had one. The agent asks by name, before each call. */
  final boolean wantsScout() {
    return scouts.mayScout()
        && (scouts.scoutsBeforeTrying() || isLocked() || isReserved())
        && !isHeldByCurrentThread();
  }

  /** As {@link ScoutControl#tuner}. The agent asks by name, for its report. */
  final @Nullable ThroughputTuner tuner() {
    return scouts.tuner();
  }

  @Override
  final boolean acquireObserved(Wait wait) {
    boolean acquired = super.acquireObserved(wait);
    try {
      if (acquired) {
        scouts.acquiredWithoutScout(this);
      }
    } catch (VirtualMachineError noRoom) {
      // The caller has the lock, and must return with it. Only a measurement suffers.
    }
    return acquired;
  }

  @Override
  final void lockFor(Callable<?> body) {
    if (!tryLockUnscouted()) {
      acquireScouting(body, Callable::call, Wait::uninterruptibly);
    }
  }

  /** As {@link #acquire}, for a thread that has scouted before its first try. */
  boolean acquireWarm(Supplier<Wait> terms) {
    return Polling.spinWhileWarm(this) || acquire(terms.get(), ScoutTask.NONE);
  }

  /** As {@link TicketAlgorithm#acquire}. Everybody has moved up then, some to where they scout. */
  final boolean acquireTicket(Wait wait, ScoutTask scout, @Nullable IdleStrategy strategy) {
    boolean acquired = TicketAlgorithm.acquire(this, wait, scout, strategy);
    if (scout != ScoutTask.NONE && hasQueuedThreads()) {
      try {
        wake(queue.findParkedScout(scouts.policy().settings().maxDistance()));
      } catch (VirtualMachineError noRoom) {
        // The caller may have the lock, and must return with it. The other merely does not scout.
      }
    }
    return acquired;
  }

  /** Takes the lock, unless an untimed wait on these terms is interrupted. */
  final boolean lock(Supplier<?> scout, Supplier<Wait> terms) {
    return tryLockUnscouted() || lockSlowly(scout, terms, INLINED_LEVELS);
  }

  private boolean lockSlowly(Supplier<?> scout, Supplier<Wait> terms, int levels) {
    if (levels > 0) {
      return lockSlowly(scout, terms, levels - 1);
    }
    return Transactions.canBackOutOfLocks()
        ? acquireOrBackOut()
        : acquireScouting(scout, Supplier::get, terms);
  }

  private <B> boolean acquireScouting(B scout, Invoker<B, ?> invoker, Supplier<Wait> terms) {
    Flight.LockWait event = beginWait();
    return endWait(event, scouts.acquire(this, scout, invoker, terms));
  }

  @InScout(InScout.Effect.LOCKS)
  private boolean tryLockUnscouted() {
    return pretendsInScout() || (!scouts.scoutsBeforeTrying() && tryAcquireCold()) || reenter();
  }
}
