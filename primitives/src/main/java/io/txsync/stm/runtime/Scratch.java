package io.txsync.stm.runtime;

import io.txsync.internal.Threads;
import io.txsync.internal.spi.StandIns;
import io.txsync.stm.standin.AgentStandIns;
import org.jspecify.annotations.Nullable;

/**
 * One object that a thread reuses from one unlogged change to the next. It hangs on the thread's
 * descriptor, so it lasts only until the next collection. Thus it keeps nothing alive and needs no
 * clearing, and stores into it are as cheap as into any young object.
 */
@StandIns(AgentStandIns.class)
public final class Scratch {
  private Scratch() {}

  /** Outside a transaction, returns what was last kept, if it is still there. */
  public static @Nullable Object kept() {
    if (Threads.isVirtual()) {
      return null; // most are too short-lived to be worth a descriptor
    }
    Transaction transaction = Descriptors.own();
    return transaction.hasAged() ? null : transaction.scratch;
  }

  /** Outside a transaction, offers {@code scratch} to later calls of {@link #kept}. */
  public static void keep(Object scratch) {
    if (Threads.isVirtual()) {
      return;
    }
    Transaction transaction = Descriptors.own();
    if (!transaction.hasAged()) {
      transaction.scratch = scratch;
    } else if (!transaction.dirty && transaction.extended == null) {
      Descriptors.retire(transaction);
    }
  }
}
