package io.txsync.stm.runtime;

import io.txsync.internal.spi.InScout;
import io.txsync.stm.engine.Event;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sets a thread's transaction aside, so that other code runs as if there were none. */
public final class Suspension {
  private Suspension() {}

  /** As {@code Stm.outside}. It ends a scout, which must change nothing. */
  @InScout(InScout.Effect.STOPS)
  public static <B, T extends @Nullable Object, X extends Exception> T outside(
      B body, Invoker<B, T> invoker) throws X {
    Transaction transaction = Descriptors.active();
    if (transaction != null && transaction.isScout() && !ForeignCode.isInitializer()) {
      throw transaction.abortForGood(Event.EXCEPTION);
    }
    if (transaction == null) {
      return Suspension.<B, T, X>run(null, body, invoker);
    }
    transaction.isOutside =
        transaction.function == null
            || transaction.reads.size() == 0
            || !ForeignCode.isCaller(transaction);
    try {
      return Suspension.<B, T, X>run(transaction, body, invoker);
    } finally {
      transaction.isOutside = false;
    }
  }

  /** Runs {@code action} outside any transaction, a scout included. */
  public static <T extends @Nullable Object> T get(Supplier<T> action) {
    return Suspension.<Supplier<T>, T, RuntimeException>run(
        Descriptors.active(), action, Supplier::get);
  }

  /** Runs {@code body} with another descriptor in the place of {@code transaction}, if any. */
  static <B, T extends @Nullable Object, X extends Exception> T run(
      @Nullable Transaction transaction, B body, Invoker<B, T> invoker) throws X {
    boolean wasActive = transaction != null && transaction.active;
    try {
      if (transaction != null) {
        suspend(transaction);
      }
      return invoker.invoke(body);
    } catch (Exception thrown) {
      throw Transactions.<X>rethrow(thrown);
    } finally {
      if (transaction != null) { // with no call, as there may be no stack left for one
        transaction.delegate = null;
        transaction.active = wasActive;
      }
    }
  }

  /** The caller undoes this by clearing the delegate, and restoring {@link Transaction#active}. */
  static void suspend(Transaction transaction) {
    if (transaction.active) {
      transaction.useLogs();
      transaction.protocol.suspend();
    }
    if (transaction.spareDelegate == null) {
      transaction.spareDelegate = new Transaction(transaction.engine, transaction);
    }
    Descriptors.markBusy(transaction); // which the delegate's attempts cannot do
    transaction.active = false;
    transaction.delegate = transaction.spareDelegate;
  }
}
