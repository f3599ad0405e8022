package io.txsync.stm.runtime;

import io.txsync.internal.Threads;
import io.txsync.internal.spi.StandIns;
import io.txsync.stm.standin.AgentStandIns;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a thread reuses from one unlogged change to the next. They hang on the thread's
 * descriptor, so they last only until the first collection that finds the thread in no transaction.
 * Thus they need no clearing, and stores into them are as cheap as into any young object.
 */
@StandIns(AgentStandIns.class)
public final class Scratch {
  private Scratch() {}

  /** Returns the last editor of a linked structure, if it is still there. */
  public static @Nullable Object keptEdit() {
    Transaction keeper = keeper();
    return keeper == null ? null : keeper.spareEdit;
  }

  /** Offers {@code edit} to later calls of {@link #keptEdit}. */
  public static void keepEdit(Object edit) {
    Transaction keeper = keeper();
    if (keeper != null) {
      keeper.spareEdit = edit;
    }
  }

  /** Returns the thread's descriptor, or null if it is in an attempt. */
  public static @Nullable Transaction idleDescriptor() {
    Transaction transaction = Descriptors.own();
    return transaction.active ? null : transaction;
  }

  /** Returns the last call of a map's function whose attempt {@code descriptor} has deferred. */
  public static @Nullable Object keptUpdate(Transaction descriptor) {
    return descriptor.keyFunction;
  }

  /** For a transaction that is about to sleep, and so keeps its descriptors for long. */
  static void drop(Transaction sleeper) {
    Transaction outermost = sleeper;
    while (outermost.parent != null) {
      outermost = outermost.parent;
    }
    for (Transaction each = outermost;
        each != null;
        each = each.delegate != null ? each.delegate : each.spareDelegate) {
      each.spareEdit = null;
      each.keyFunction = null;
    }
  }

  /** The thread's descriptor, if it is young. An old one is replaced, unless it is in use. */
  private static @Nullable Transaction keeper() {
    if (Threads.isVirtual()) {
      return null; // most are too short-lived to be worth a descriptor
    }
    Transaction transaction = Descriptors.own();
    if (!transaction.hasAged()) {
      return transaction;
    }
    if (!transaction.dirty && transaction.extended == null) {
      Descriptors.retire(transaction);
    }
    return null;
  }
}
