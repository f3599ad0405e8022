package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import io.txsync.internal.StackRoom;
import io.txsync.internal.Threads;
import io.txsync.internal.Wait;
import io.txsync.stm.engine.Bound;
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

  static {
    StackRoom.initialize(
        MethodHandles.lookup(),
        AbortSignal.class,
        AccessListener.class, Event.class,
        ForeignCode.class,
        IrrevocabilityToken.class,
        SavedValues.class,
        SavedValues.Page.class,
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
    if (transaction == null || transaction.active) {
      return transaction;
    }
    return transaction.delegate == null ? null : activeDelegateOf(transaction);
  }

  /** The descriptor that is not suspended. */
  static Transaction own() {
    Transaction transaction = existing();
    if (transaction == null) {
      return create();
    }
    return transaction.delegate == null ? transaction : lastDelegateOf(transaction);
  }

  private static @Nullable Transaction activeDelegateOf(Transaction suspended) {
    Transaction transaction = lastDelegateOf(suspended);
    return transaction.active ? transaction : null;
  }

  private static Transaction lastDelegateOf(Transaction suspended) {
    Transaction transaction = suspended;
    while (transaction.delegate != null) {
      transaction = transaction.delegate;
    }
    return transaction;
  }

  /** Has the thread use a new descriptor for its next transaction. */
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
    }
  }

  static void adopt(Transaction transaction) {
    disown();
    WeakReference<Transaction> handle = new WeakReference<>(transaction);
    transaction.handle = handle;
    OWN.set(handle);
    int slot = slot(transaction.thread);
    WeakReference<?> last = (WeakReference<?>) SLOT.getAcquire(BY_ID, slot);
    if ((last != null && !last.refersTo(null)) || !SLOT.compareAndSet(BY_ID, slot, last, handle)) {
      COLLIDED[slot] = true;
    }
  }

  private static @Nullable Transaction existing() {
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
