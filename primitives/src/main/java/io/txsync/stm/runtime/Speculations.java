package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * Runs single attempts under a {@link SpeculationControl}, for the simulated hardware transactions.
 */
public final class Speculations {
  private Speculations() {}

  /** What controls the calling thread's attempt, if that is speculative. */
  public static @Nullable SpeculationControl currentControl() {
    Transaction transaction = Descriptors.isIdle() ? null : Descriptors.active();
    return transaction == null ? null : transaction.speculation;
  }

  /**
   * Runs {@code body} once, outside any transaction. Unless it calls {@link #commit}, the attempt
   * is rolled back and whatever it throws is dropped. What a hook throws is passed on.
   */
  public static void run(SpeculationControl speculation, Runnable body) {
    if (speculation.isScout()) {
      Scouts.runUnder(
          () -> {
            body.run();
            return true;
          },
          speculation);
    } else {
      runSpeculation(speculation, body);
    }
  }

  private static void runSpeculation(SpeculationControl speculation, Runnable body) {
    Transaction transaction = Descriptors.own();
    Completion.settleLeftovers(transaction);
    try {
      transaction.startAttempt(body.getClass(), speculation);
      body.run();
    } catch (Throwable thrown) {
      if (transaction.speculation != speculation) {
        throw thrown; // the attempt had committed, and this comes from ordinary code
      }
      Transactions.discard(thrown);
    } finally {
      if (transaction.speculation == speculation) {
        transaction.active = false;
        Completion.ofSpeculation(transaction);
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
    Commit.attempt(transaction);
    transaction.active = false;
    Completion.ofSpeculation(transaction);
  }
}
