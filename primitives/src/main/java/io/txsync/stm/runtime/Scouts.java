package io.txsync.stm.runtime;

import io.txsync.internal.spi.InScout;
import io.txsync.internal.spi.ScoutPoll;
import io.txsync.internal.spi.StandIns;
import io.txsync.stm.engine.Event;
import io.txsync.stm.standin.AgentStandIns;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;

/**
 * Always-abort execution. A scout is a transaction of the current engine, so the cells it reads are
 * consistent, but it has no path to a commit.
 */
@StandIns(AgentStandIns.class)
public final class Scouts {
  /** For a scout that runs to its end whatever other threads do. */
  public static final BooleanSupplier TO_THE_END = () -> false;

  static {
    ScoutPoll.install(() -> isActive() && Descriptors.own().mustStop(1));
  }

  private Scouts() {}

  /** Whether the calling thread is scouting. */
  public static boolean isActive() {
    if (!ActiveScouts.mayIncludeCaller()) {
      return false;
    }
    Transaction transaction = Descriptors.active();
    return transaction != null && transaction.isScout();
  }

  /** Makes {@link #isActive} cheaper until the next scout, unless one is running now. */
  public static void expectNone() {
    try {
      ActiveScouts.tryClose();
    } catch (StackOverflowError noRoom) {
      // The caller may hold a lock that it has yet to own. At worst the census stays open.
    }
  }

  /** Ends the calling thread's scout, if it is in one that has gone far enough. */
  public static void checkpoint() {
    if (isActive() && Descriptors.own().mustStop(1) && !ForeignCode.isInitializer()) {
      throw Descriptors.own().abort();
    }
  }

  /** Ends the calling thread's scout, if it is in one. */
  @InScout(InScout.Effect.STOPS)
  public static void stop() {
    if (isActive()) {
      throw Descriptors.own().abort(Event.EXCEPTION);
    }
  }

  /**
   * Runs {@code scout} and drops its cell writes, its result and whatever it throws. Does nothing
   * inside a transaction or another scout.
   *
   * @param waitIsOver asked at each cell access and checkpoint; true ends the scout
   */
  public static void run(Callable<?> scout, BooleanSupplier waitIsOver) {
    runUnder(scout, new ScoutLimits(waitIsOver));
  }

  /** As {@link #run} with {@link #TO_THE_END}, for a scout of any type. Allocates nothing. */
  public static <B> void runToTheEnd(B scout, Invoker<B, ?> invoker) {
    Transaction transaction = Descriptors.own();
    if (canScout(transaction)) {
      runScout(transaction, scout, invoker, ScoutLimits.toTheEnd(transaction));
    }
  }

  static void runUnder(Callable<?> scout, SpeculationControl speculation) {
    Transaction transaction = Descriptors.own();
    if (canScout(transaction)) {
      runScout(transaction, scout, Callable::call, speculation);
    }
  }

  /** Extended state here was left by a stack overflow, for the next transaction to settle. */
  private static boolean canScout(Transaction transaction) {
    return !transaction.active && transaction.extended == null;
  }

  private static <B> void runScout(
      Transaction transaction, B scout, Invoker<B, ?> invoker, SpeculationControl speculation) {
    boolean interrupted = Thread.currentThread().isInterrupted();
    ActiveScouts.enter();
    try {
      transaction.startAttempt(scout.getClass(), speculation);
      transaction.consume(invoker.invoke(scout));
    } catch (Throwable thrown) {
      Transactions.discard(thrown); // errors too: a scout can read a torn length or a cycle
    } finally {
      transaction.active = false;
      ActiveScouts.leave();
      Completion.ofSpeculation(transaction);
    }
    if (interrupted) {
      Thread.currentThread().interrupt(); // in case the scout cleared it
    }
  }
}
