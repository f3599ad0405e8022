package io.txsync.stm.runtime;

import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Bound;
import io.txsync.stm.engine.Event;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.engine.Partitions;
import io.txsync.stm.engine.VersionClock;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Finds the calling thread's {@link Transaction}.
 *
 * <p>Descriptors are held weakly, so an idle thread keeps neither its logs nor this class's loader
 * alive. While a transaction runs, the frame that started it holds the descriptor.
 */
final class Descriptors {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(WeakReference[].class);

  /** A thread whose slot is taken only has to use the thread-local. */
  private static final int SLOTS = 1024;

  private static final ThreadLocal<@Nullable WeakReference<Transaction>> OWN = new ThreadLocal<>();

  /**
   * Handles by thread id. Every cell access starts here, and this takes half the loads of a
   * thread-local. Plain reads will do, since a thread believes only a descriptor that names it.
   *
   * <p>A handle stays in its slot until it has been cleared. Some of the JDK's threads have their
   * thread-locals erased between tasks, and the slot is then all that knows their descriptor.
   */
  @SuppressWarnings({"unchecked", "rawtypes"}) // an array of a generic type
  private static final @Nullable WeakReference<Transaction>[] BY_ID = new WeakReference[SLOTS];

  /**
   * Whether a thread has ever found its slot taken. Only then is the thread-local asked, which
   * would otherwise be on each access of a thread whose descriptor has been collected. A thread
   * relies on no write here but its own.
   */
  private static final boolean[] COLLIDED = new boolean[SLOTS];

  /** A cache line for each word, after one for the array's length, which every thread reads. */
  private static final int IDLE_STRIDE = 8;

  /**
   * For each slot, zero or the id of a thread that is in no transaction. Only that thread writes
   * its id, and it removes it before it starts one, so it needs no ordering with any other.
   */
  private static final long[] IDLE = new long[(SLOTS + 1) * IDLE_STRIDE];

  /** The {@link Transaction#idleIndex} of a descriptor that has none. */
  private static final int NO_WORD = 0;

  private static final VarHandle IDLE_ID = MethodHandles.arrayElementVarHandle(long[].class);

  static {
    StackRoom.initialize(
        MethodHandles.lookup(),
        AbortSignal.class,
        AccessListener.class,
        Event.class,
        FastPath.class,
        ForeignCode.class,
        IrrevocabilityToken.class,
        SavedValues.class,
        SavedValues.Page.class,
        Scratch.class,
        Snapshot.class,
        Partitions.class,
        VersionClock.class,
        Modes.class,
        Wait.class,
        Bound.class);
  }

  private Descriptors() {}

  /** The descriptor, if the thread is inside an attempt. */
  static @Nullable Transaction active() {
    Transaction transaction = existing();
    if (transaction == null || transaction.inCells || transaction.active) {
      return transaction; // the JIT merges the first test with that of the access
    }
    Transaction current = current(transaction);
    return current.active ? current : null;
  }

  /** The descriptor that is not suspended. */
  static Transaction own() {
    Transaction transaction = existing();
    if (transaction == null) {
      return create();
    }
    return current(transaction);
  }

  /** Whether {@link #active} is null, in a third of the instructions once that has been so. */
  static boolean isIdle() {
    return isMarkedIdle() || activeOrMarkIdle() == null;
  }

  /** The fast half of {@link #isIdle}. It may be false for a thread that is in no transaction. */
  static boolean isMarkedIdle() {
    long id = Threads.uniqueId(Thread.currentThread());
    return (long) IDLE_ID.getOpaque(IDLE, idleIndex(id)) == id;
  }

  /** As {@link #active}, and notes for {@link #isIdle} if the thread has no transaction. */
  static @Nullable Transaction activeOrMarkIdle() {
    Transaction transaction = existing();
    if (transaction == null) {
      markIdleIfFree(Threads.uniqueId(Thread.currentThread()));
      return null;
    }
    Transaction current = transaction.active ? transaction : current(transaction);
    if (current.active) {
      return current;
    }
    if (current == transaction) {
      markIdle(transaction);
    }
    return null;
  }

  /** Called before the thread starts or defers an attempt, or suspends its descriptor. */
  static void markBusy(Transaction transaction) {
    if (transaction.idleIndex != NO_WORD) {
      IDLE_ID.setOpaque(IDLE, transaction.idleIndex, 0L);
    }
  }

  /** Called when the thread's own descriptor is neither active nor suspended. */
  static void markIdle(Transaction transaction) {
    if (transaction.idleIndex != NO_WORD) {
      IDLE_ID.setOpaque(IDLE, transaction.idleIndex, transaction.threadId);
    }
  }

  /** A thread with no descriptor takes only a free word, or two such could fight over one. */
  private static void markIdleIfFree(long id) {
    if (id != Threads.NO_ID && (long) IDLE_ID.getOpaque(IDLE, idleIndex(id)) == 0) {
      IDLE_ID.setOpaque(IDLE, idleIndex(id), id);
    }
  }

  private static int idleIndex(long id) {
    return (((int) id & (SLOTS - 1)) + 1) * IDLE_STRIDE;
  }

  private static Transaction current(Transaction own) {
    if (own.deferred) {
      FunctionCall.startDeferred(own);
    }
    Transaction transaction = own;
    while (transaction.delegate != null) {
      transaction = transaction.delegate;
    }
    return transaction;
  }

  /** Has the thread use a new descriptor for its next transaction, if this one has aged. */
  static void retireIfAged(Transaction transaction) {
    if (transaction.hasAged()) {
      retire(transaction);
    }
  }

  static void retire(Transaction transaction) {
    if (transaction.parent == null) {
      disown();
    } else {
      transaction.parent.spareDelegate = null;
    }
  }

  /** Keeps the thread's descriptor from being used, unless it is {@linkplain #adopt adopted}. */
  static void disown() {
    Transaction transaction = existing();
    if (transaction != null && transaction.handle != null) {
      transaction.handle.clear();
      transaction.handle = null;
      transaction.idleIndex = NO_WORD;
    }
  }

  static void adopt(Transaction transaction) {
    disown();
    long id = transaction.threadId;
    IDLE_ID.compareAndSet(IDLE, idleIndex(id), id, 0L); // from now on markBusy has to know of it
    WeakReference<Transaction> handle = new WeakReference<>(transaction);
    transaction.handle = handle;
    OWN.set(handle);
    int slot = slot(transaction.thread);
    WeakReference<?> last = (WeakReference<?>) SLOT.getAcquire(BY_ID, slot);
    if ((last != null && !last.refersTo(null)) || !SLOT.compareAndSet(BY_ID, slot, last, handle)) {
      COLLIDED[slot] = true;
    } else if (id != Threads.NO_ID) {
      transaction.idleIndex = idleIndex(id);
    }
  }

  /** The outermost descriptor, if the thread has any. */
  static @Nullable Transaction existing() {
    Thread thread = Thread.currentThread();
    int slot = slot(thread);
    WeakReference<Transaction> handle = BY_ID[slot];
    if (handle == null) {
      return null; // adopt leaves the slot taken, and has synchronized with whoever took it
    }
    Transaction transaction = handle.get();
    if (transaction != null && transaction.thread == thread) {
      return transaction;
    }
    return COLLIDED[slot] ? fromThreadLocal() : null;
  }

  private static @Nullable Transaction fromThreadLocal() {
    WeakReference<Transaction> handle = OWN.get();
    return handle == null ? null : handle.get();
  }

  private static Transaction create() {
    Transaction transaction = new Transaction(Engines.CURRENT);
    adopt(transaction);
    return transaction;
  }

  private static int slot(Thread thread) {
    return Threads.id(thread) & (SLOTS - 1);
  }
}
