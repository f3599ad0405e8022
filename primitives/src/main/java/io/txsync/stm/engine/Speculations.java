package io.txsync.stm.engine;

import java.lang.ref.Reference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs single attempts on a {@link Leash}, for the simulated hardware transactions. */
public final class Speculations {
  private Speculations() {}

  /** The leash of the calling thread's attempt, if it is in one that has a leash. */
  public static @Nullable Leash currentLeash() {
    Transaction transaction = Descriptors.active();
    return transaction == null ? null : transaction.leash;
  }

  /**
   * Runs {@code body} once, outside any transaction. Unless it calls {@link #commit}, the attempt
   * is rolled back and whatever it throws is dropped. What a hook throws is passed on.
   */
  public static void run(Leash leash, Runnable body) {
    if (leash.isScout()) {
      Scouts.runOnLeash(
          () -> {
            body.run();
            return true;
          },
          leash);
      return;
    }
    Transaction transaction = Descriptors.own();
    Aftermath.settleLeftovers(transaction);
    try {
      transaction.startAttempt(body.getClass(), leash);
      body.run();
    } catch (Throwable thrown) {
      if (transaction.leash != leash) {
        throw thrown; // the attempt had committed, and this comes from ordinary code
      }
      Transactions.discard(thrown);
    } finally {
      if (transaction.leash == leash) {
        transaction.active = false;
        Aftermath.ofLeashed(transaction);
      }
      Reference.reachabilityFence(transaction);
    }
  }

  /** Commits the current attempt, or aborts it. The caller then goes on outside it. */
  public static void commit() {
    Transaction transaction = Descriptors.own();
    if (transaction.openBlocks > 0) {
      throw transaction.abort(Event.EXCEPTION); // an atomic block cannot be cut in two
    }
    transaction.commitAttempt();
    transaction.active = false;
    Aftermath.ofLeashed(transaction);
  }

  /** Runs {@code action} as if the calling thread were in no transaction. */
  public static <T extends @Nullable Object> T outside(Supplier<T> action) {
    Transaction transaction = Descriptors.own();
    Descriptors.disown();
    try {
      return action.get();
    } finally {
      Descriptors.adopt(transaction);
    }
  }
}
