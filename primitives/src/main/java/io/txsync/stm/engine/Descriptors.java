package io.txsync.stm.engine;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Finds the calling thread's {@link Transaction}. */
final class Descriptors {
  /**
   * Weak, so that an idle thread keeps neither its logs nor this class's loader alive. While a
   * transaction runs, the frame that started it holds the descriptor.
   */
  private static final ThreadLocal<@Nullable WeakReference<Transaction>> OWN = new ThreadLocal<>();

  private Descriptors() {}

  /** The descriptor, if the thread is inside an attempt. */
  static @Nullable Transaction active() {
    Transaction transaction = existing();
    return transaction != null && transaction.active ? transaction : null;
  }

  static Transaction own() {
    Transaction transaction = existing();
    return transaction != null ? transaction : adopt(Engines.CURRENT.newTransaction());
  }

  /** Keeps the thread's descriptor from being used, until it is {@linkplain #adopt adopted}. */
  static void disown() {
    OWN.set(null);
  }

  static Transaction adopt(Transaction transaction) {
    OWN.set(new WeakReference<>(transaction));
    return transaction;
  }

  private static @Nullable Transaction existing() {
    WeakReference<Transaction> reference = OWN.get();
    return reference == null ? null : reference.get();
  }
}
