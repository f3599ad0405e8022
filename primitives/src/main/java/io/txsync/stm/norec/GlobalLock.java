package io.txsync.stm.norec;

import io.txsync.stm.engine.Engine;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Memory;
import io.txsync.stm.engine.Protocol;
import io.txsync.stm.engine.RawMemory;
import io.txsync.stm.engine.TransactionContext;
import io.txsync.stm.engine.Word;
import io.txsync.stm.engine.WordLog;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * The baseline: a transaction holds one lock from its start to its end, and validates nothing.
 *
 * <p>A body may block on something that a waiter holds, which with a plain lock would deadlock. So
 * a thread that has waited for the holder's lease takes the lock away. Writes are buffered, so that
 * is safe. The loser takes the lock again at its next step, and aborts only if what it has read has
 * changed. If so, or if it loses the lock again while it checks, its next lease is twice as long.
 *
 * <pre>
 * bit 0      held
 * bit 1      the holder is storing its writes, and cannot lose the lock
 * bits 2-7   how often the holder's lease has doubled
 * bits 8-63  the number of acquisitions, so that no holder's word recurs
 * </pre>
 *
 * <p>Readers check the word after their loads, with the fences of {@link SequenceLock}.
 */
public final class GlobalLock implements Engine {
  private static final long HELD = 1;
  private static final long STORING = 2;
  private static final int DOUBLINGS_SHIFT = 2;
  private static final long ACQUISITION = 1 << 8;

  /** About a time slice, so a holder that is merely preempted seldom loses the lock. */
  private static final long FIRST_LEASE_NANOS = 2_000_000;

  /** A lease of some 25 days. */
  private static final int MAX_DOUBLINGS = 30;

  /**
   * A lease of 16 ms. A body that keeps losing may be waiting for the very thread that waits out
   * its lease, so it is left to its priority as a starving transaction to get it through.
   */
  private static final int MAX_DOUBLINGS_ON_CONFLICT = 3;

  private final Word lock = new Word(Memory.PLAIN);

  /** Makes the engine. */
  public GlobalLock() {}

  @Override
  public Protocol newProtocol(TransactionContext transaction) {
    return new Holder(transaction);
  }

  @Override
  public boolean confirms(WordLog reads, int position) {
    awaitStores();
    return reads.matchesMemoryAt(position);
  }

  @Override
  public long stampOf(Location location, int index) {
    return awaitStores();
  }

  @Override
  public boolean validate(Location location, int index, long stamp) {
    return isUnchanged(stamp);
  }

  private boolean isUnchanged(long word) {
    VarHandle.acquireFence(); // the caller's loads may not move below the next one
    return lock.get() == word;
  }

  private long awaitStores() {
    long word = lock.get();
    for (int round = 0; (word & STORING) != 0; word = lock.get()) {
      round = Protocol.idle(round);
    }
    return word;
  }

  private static long leaseOf(long word) {
    return FIRST_LEASE_NANOS << ((word & (ACQUISITION - 1)) >>> DOUBLINGS_SHIFT);
  }

  /** The word of a free lock that follows {@code word}. */
  private static long after(long word) {
    return (word & -ACQUISITION) + ACQUISITION;
  }

  private final class Holder extends Protocol {
    /** What the word is for as long as this attempt has the lock; 0 between attempts. */
    private long mine;

    /** The last {@link #mine} under which the reads are known to have been current. */
    private long checked;

    private int doublings;

    Holder(TransactionContext transaction) {
      super(transaction);
    }

    @Override
    public void begin(Class<?> site) {
      acquire();
      checked = mine;
    }

    @Override
    public long loadBits(Location location, int index) {
      long bits = RawMemory.loadBits(location, index);
      while (!isUnchanged(checked)) {
        recover();
        bits = RawMemory.loadBits(location, index);
      }
      return bits;
    }

    @Override
    public @Nullable Object loadRef(Location location, int index) {
      Object ref = RawMemory.loadRef(location, index);
      while (!isUnchanged(checked)) {
        recover();
        ref = RawMemory.loadRef(location, index);
      }
      return ref;
    }

    @Override
    public void commit() {
      if (transaction.writeLog().size() == 0) {
        return;
      }
      transaction.abortIfShutOut();
      while (!lock.compareAndSet(checked, checked | STORING)) {
        recover();
        transaction.abortIfShutOut();
      }
      mine |= STORING;
      VarHandle.storeStoreFence(); // no data store may become visible before that bit
      transaction.writeLog().copyToMemory();
    }

    /** Any writer that takes the lock after this looks for an irrevocable attempt, and finds it. */
    @Override
    public void excludeWriters() {
      validate();
    }

    @Override
    public void validate() {
      if (!isUnchanged(checked)) {
        recover();
      }
    }

    /** The attempt takes the lock again at its next step, as if it had lost it. */
    @Override
    public void suspend() {
      lock.compareAndSet(mine, after(mine));
    }

    @Override
    public void end(@Nullable Event abortCause) {
      if ((mine & STORING) != 0) {
        lock.setRelease(after(mine));
      } else if (mine != 0) {
        lock.compareAndSet(mine, after(mine));
      }
      mine = 0;
      if (abortCause != Event.CONFLICT) {
        doublings = 0;
      }
    }

    private void recover() {
      while (true) {
        acquire();
        boolean valid = transaction.readLog().matchesMemory();
        if (valid && isUnchanged(mine)) {
          checked = mine;
          return;
        }
        doublings = Math.min(doublings + 1, valid ? MAX_DOUBLINGS : MAX_DOUBLINGS_ON_CONFLICT);
        if (!valid) {
          throw transaction.abort();
        }
      }
    }

    private void acquire() {
      long word = lock.get();
      if ((word & HELD) != 0 || !tryTake(word)) {
        acquireSlowly();
      }
    }

    private void acquireSlowly() {
      long start = System.nanoTime();
      for (int round = 0; ; round = idle(round)) {
        transaction.recordDelay(0); // ends a scout whose wait is over
        long word = lock.get();
        boolean mayTake =
            (word & HELD) == 0
                || ((word & STORING) == 0 && System.nanoTime() - start > leaseOf(word));
        if (mayTake && tryTake(word)) {
          return;
        }
      }
    }

    private boolean tryTake(long word) {
      long taken = after(word) | (long) doublings << DOUBLINGS_SHIFT | HELD;
      if (!lock.compareAndSet(word, taken)) {
        return false;
      }
      mine = taken;
      return true;
    }
  }
}
