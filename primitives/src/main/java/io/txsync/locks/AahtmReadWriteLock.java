package io.txsync.locks;

import static io.txsync.locks.OwnedLock.pretendsInScout;
import static io.txsync.locks.OwnedLock.takeInterrupt;
import static io.txsync.locks.OwnedLock.throwIfInterrupted;

import io.txsync.internal.ThroughputTuner;
import io.txsync.internal.Wait;
import io.txsync.internal.spi.InScout;
import io.txsync.stm.Scouting;
import java.io.Serializable;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A replacement for {@link ReentrantReadWriteLock} whose readers do not slow each other, and whose
 * waiters can {@linkplain Scouting scout}.
 *
 * <pre>{@code
 * AahtmReadWriteLock lock = new AahtmReadWriteLock();
 * lock.readLock().lock();
 * try { return index.get(key); } finally { lock.readLock().unlock(); }
 * }</pre>
 *
 * <p>Both locks are reentrant. The writer may take the read lock, and so downgrade; a reader that
 * asks for the write lock waits for itself. Readers and writers that must wait share one queue, as
 * in an {@link AahtmTicketLock}, so neither side starves. A fair lock serves them in order of
 * arrival. As in the JDK, the untimed {@code tryLock()} of either lock ignores those who only wait.
 *
 * <h2>Differences from {@code ReentrantReadWriteLock}</h2>
 *
 * <ul>
 *   <li>It is not a {@code ReentrantReadWriteLock}, and is final: declare it as a {@code
 *       ReadWriteLock}, or by this name. The protected monitoring methods do not exist.
 *   <li>Once readers have run side by side it takes up to 512 bytes for each core, and a writer
 *       visits all of them.
 *   <li>A thread dump shows a writer that waits for readers as the owner.
 *   <li>It behaves as {@link TxLock} describes inside scouts and transactions.
 * </ul>
 *
 * <p>A deserialized lock is unlocked, and keeps its fairness and its policy.
 */
@SuppressWarnings("LockNotBeforeTry")
public final class AahtmReadWriteLock implements ReadWriteLock, Serializable {
  private static final long serialVersionUID = 1L;

  /** The state that the two locks share. */
  private final ReadWriteSync sync;

  /** The lock for readers. */
  private final ReadLock readLock;

  /** The lock for writers. */
  private final WriteLock writeLock;

  /** Creates a lock that scouts adaptively, and whose waiters can be passed for a bounded time. */
  public AahtmReadWriteLock() {
    this(false);
  }

  /** Creates a lock that scouts adaptively, and is first-in, first-out if {@code fair}. */
  public AahtmReadWriteLock(boolean fair) {
    this(fair, ScoutPolicy.adaptive());
  }

  /** Creates a lock that scouts as {@code policy} says. */
  public AahtmReadWriteLock(boolean fair, ScoutPolicy policy) {
    this.sync = new ReadWriteSync(fair, policy);
    this.readLock = new ReadLock(sync);
    this.writeLock = new WriteLock(sync);
  }

  @Override
  public ReadLock readLock() {
    return readLock;
  }

  @Override
  public WriteLock writeLock() {
    return writeLock;
  }

  /** Whether waiters are served strictly in order of arrival. */
  public boolean isFair() {
    return sync.isFair();
  }

  /** Returns how many read holds all threads have together. For monitoring. */
  public int getReadLockCount() {
    return sync.readLockCount();
  }

  /** Returns how many times the calling thread holds the read lock. */
  public int getReadHoldCount() {
    int holds = sync.readHoldCount();
    return holds == 0 && pretendsInScout() ? 1 : holds;
  }

  /** Whether any thread holds the write lock. For monitoring. */
  public boolean isWriteLocked() {
    return sync.isWriteLocked();
  }

  /** Whether the calling thread holds the write lock. */
  public boolean isWriteLockedByCurrentThread() {
    return sync.isHeldByCurrentThread();
  }

  /** Returns how many times the calling thread holds the write lock. */
  public int getWriteHoldCount() {
    return sync.getHoldCount();
  }

  /** Whether any thread waits for either lock. For monitoring. */
  public boolean hasQueuedThreads() {
    return sync.hasQueuedThreads() || sync.drainer() != null;
  }

  /** Whether {@code thread} waits for either lock. For monitoring. */
  public boolean hasQueuedThread(Thread thread) {
    return sync.hasQueuedThread(thread) || sync.drainer() == thread;
  }

  /** Returns how many threads wait for either lock. For monitoring. */
  public int getQueueLength() {
    return sync.getQueueLength() + (sync.drainer() == null ? 0 : 1);
  }

  /** As {@link TxLock#hasWaiters}, for a condition of the write lock. */
  public boolean hasWaiters(Condition condition) {
    return sync.hasWaiters(condition);
  }

  /** As {@link TxLock#getWaitQueueLength}, for a condition of the write lock. */
  public int getWaitQueueLength(Condition condition) {
    return sync.getWaitQueueLength(condition);
  }

  /** Returns the lock's identity, then {@code [Write locks = W, Read locks = R]}. */
  @Override
  public String toString() {
    int writeHolds = sync.isWriteLocked() ? sync.ownersHolds() : 0;
    return super.toString()
        + ("[Write locks = " + writeHolds + ", Read locks = " + getReadLockCount() + "]");
  }

  /** The lock that readers share. */
  public static final class ReadLock implements Lock, Serializable {
    private static final long serialVersionUID = 1L;

    /** The state that the two locks share. */
    private final ReadWriteSync sync;

    private ReadLock(ReadWriteSync sync) {
      this.sync = sync;
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public void lock() {
      if (!pretendsInScout() && !sync.tryLockRead(false)) {
        sync.awaitRead(Wait.uninterruptibly(), null);
      }
    }

    /**
     * As {@link TxLock#lock(Supplier)}. A reader scouts only if it has to wait for a writer, or
     * under {@link ScoutPolicy#always}.
     */
    @InScout(InScout.Effect.LOCKS)
    public void lock(Supplier<?> scout) {
      Objects.requireNonNull(scout, "scout");
      if (!pretendsInScout() && !tryLock(scout)) {
        sync.awaitRead(Wait.uninterruptibly(), scout);
      }
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public void lockInterruptibly() throws InterruptedException {
      lockInterruptibly(null);
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public boolean tryLock() {
      return pretendsInScout() || sync.tryLockRead(true);
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
      long nanos = unit.toNanos(timeout);
      if (pretendsInScout()) {
        return true;
      }
      throwIfInterrupted();
      if (sync.tryLockRead(false) || (nanos > 0 && sync.awaitRead(Wait.forNanos(nanos), null))) {
        return true;
      }
      throwIfInterrupted();
      return false;
    }

    @Override
    @InScout(InScout.Effect.UNLOCKS)
    public void unlock() {
      if (!pretendsInScout()) {
        sync.unlockRead();
      }
    }

    /** Throws {@link UnsupportedOperationException}: only the write lock has conditions. */
    @Override
    @SuppressWarnings("DoNotCallSuggester") // the interface's method
    public Condition newCondition() {
      throw new UnsupportedOperationException("a read lock has no conditions");
    }

    /** Returns the lock's identity, then {@code [Read locks = R]}. */
    @Override
    public String toString() {
      return super.toString() + "[Read locks = " + sync.readLockCount() + "]";
    }

    /** The agent calls it by name. */
    @InScout(InScout.Effect.LOCKS)
    void lockInterruptibly(@Nullable Supplier<?> scout) throws InterruptedException {
      if (!pretendsInScout()) {
        throwIfInterrupted();
        if (!tryLock(scout) && !sync.awaitRead(Wait.interruptibly(), scout)) {
          throw takeInterrupt();
        }
      }
    }

    /** Whether a scout might run if the caller had one. The agent asks by name. */
    boolean wantsScout() {
      return sync.scouts.scoutsAlways() || (sync.scouts.mayScout() && sync.isClosedToReaders());
    }

    /** As {@link ScoutingLock#tuner}. */
    @Nullable ThroughputTuner tuner() {
      return sync.tuner();
    }

    private boolean tryLock(@Nullable Supplier<?> scout) {
      if (scout != null
          && sync.scouts.scoutsAlways()
          && !sync.isClosedToReaders() // or else it scouts as it queues
          && sync.readHoldCount() == 0) {
        sync.scouts.runAndCount(scout);
      }
      return sync.tryLockRead(false);
    }
  }

  /** The lock that one writer holds alone. */
  public static final class WriteLock implements Lock, Serializable {
    private static final long serialVersionUID = 1L;

    /** The state that the two locks share. */
    private final ReadWriteSync sync;

    private WriteLock(ReadWriteSync sync) {
      this.sync = sync;
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public void lock() {
      if (!pretendsInScout()) {
        sync.lock();
        sync.excludeReaders(null);
      }
    }

    /** As {@link TxLock#lock(Supplier)}. A writer scouts when it meets others that queue. */
    @InScout(InScout.Effect.LOCKS)
    public void lock(Supplier<?> scout) {
      Objects.requireNonNull(scout, "scout");
      if (!pretendsInScout()) {
        sync.lock(scout);
        sync.excludeReaders(null);
      }
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public void lockInterruptibly() throws InterruptedException {
      if (!pretendsInScout()) {
        sync.lockInterruptibly();
        excludeReadersInterruptibly();
      }
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public boolean tryLock() {
      return pretendsInScout() || sync.tryLockWrite();
    }

    @Override
    @InScout(InScout.Effect.LOCKS)
    public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
      Wait wait = Wait.forNanos(unit.toNanos(timeout));
      if (pretendsInScout() || (sync.tryLock(timeout, unit) && sync.excludeReaders(wait))) {
        return true;
      }
      throwIfInterrupted();
      return false;
    }

    @Override
    @InScout(InScout.Effect.UNLOCKS)
    public void unlock() {
      if (!pretendsInScout()) {
        sync.unlock();
      }
    }

    /** Returns a condition. A thread that waits on it gives up its read holds meanwhile too. */
    @Override
    public Condition newCondition() {
      return sync.newCondition();
    }

    /** Whether the calling thread holds this lock. */
    public boolean isHeldByCurrentThread() {
      return sync.isHeldByCurrentThread();
    }

    /** Returns how many times the calling thread holds this lock. */
    public int getHoldCount() {
      return sync.getHoldCount();
    }

    /** Returns the lock's identity, then {@code [Unlocked]} or {@code [Locked by thread NAME]}. */
    @Override
    public String toString() {
      return super.toString() + (sync.isWriteLocked() ? sync.describeState() : "[Unlocked]");
    }

    /** The agent calls it by name. */
    @InScout(InScout.Effect.LOCKS)
    void lockInterruptibly(Supplier<?> scout) throws InterruptedException {
      if (!pretendsInScout()) {
        sync.lockInterruptibly(scout);
        excludeReadersInterruptibly();
      }
    }

    /** Whether a scout might run if the caller had one. The agent asks by name. */
    boolean wantsScout() {
      return sync.wantsScout();
    }

    /** As {@link ScoutingLock#tuner}. */
    @Nullable ThroughputTuner tuner() {
      return sync.tuner();
    }

    private void excludeReadersInterruptibly() throws InterruptedException {
      if (!sync.excludeReaders(Wait.interruptibly())) {
        throw takeInterrupt();
      }
    }
  }
}
