package io.txsync.stm.engine;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Finds the calling thread's {@link Transaction}.
 *
 * <p>Descriptors are held weakly, so an idle thread keeps neither its logs nor this class's loader
 * alive. While a transaction runs, the frame that started it holds the descriptor.
 */
final class Descriptors {
  /** Threads that share a slot only send each other to the thread-local. */
  private static final int SLOTS = 1024;

  private static final ThreadLocal<@Nullable WeakReference<Transaction>> OWN = new ThreadLocal<>();

  /**
   * The handle most recently adopted, by thread id. Every cell access starts here, and this takes
   * half the loads of a thread-local. Races are harmless: a thread believes only a descriptor that
   * names it, and only that thread puts such a one here or takes it away.
   */
  @SuppressWarnings({"unchecked", "rawtypes"}) // an array of a generic type
  private static final @Nullable WeakReference<Transaction>[] RECENT = new WeakReference[SLOTS];

  private Descriptors() {}

  /** The descriptor, if the thread is inside an attempt. */
  static @Nullable Transaction active() {
    Transaction transaction = existing();
    return transaction != null && transaction.active ? transaction : null;
  }

  /**
   * Not from the cache, which another thread may overwrite at any time. Some of the JDK's threads
   * have their thread-locals erased between tasks, and only the cache then knows the old
   * descriptor.
   */
  static Transaction own() {
    Transaction transaction = fromThreadLocal();
    return transaction != null ? transaction : create();
  }

  /** Keeps the thread's descriptor from being used, unless it is {@linkplain #adopt adopted}. */
  static void disown() {
    WeakReference<Transaction> handle = OWN.get();
    if (handle != null) {
      handle.clear();
    }
  }

  static void adopt(Transaction transaction) {
    disown();
    WeakReference<Transaction> handle = new WeakReference<>(transaction);
    OWN.set(handle);
    RECENT[slot(transaction.thread)] = handle;
  }

  private static @Nullable Transaction existing() {
    Thread thread = Thread.currentThread();
    WeakReference<Transaction> recent = RECENT[slot(thread)];
    Transaction transaction = recent == null ? null : recent.get();
    return transaction != null && transaction.thread == thread ? transaction : fromThreadLocal();
  }

  private static @Nullable Transaction fromThreadLocal() {
    WeakReference<Transaction> handle = OWN.get();
    return handle == null ? null : handle.get();
  }

  private static Transaction create() {
    Transaction transaction = Engines.CURRENT.newTransaction();
    adopt(transaction);
    return transaction;
  }

  private static int slot(Thread thread) {
    return (int) thread.getId() & (SLOTS - 1);
  }
}
