package io.txsync.stm.engine;

import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;

/**
 * Always-abort execution. A scout is a transaction of the current engine, so the cells it reads are
 * consistent, but it has no path to a commit.
 */
public final class Scouts {
  /** For a scout that runs to its end whatever other threads do. */
  public static final BooleanSupplier TO_THE_END = () -> false;

  /** As {@link #checkpoint}, without the cost of a throw. The agent's scouts poll it, by name. */
  static final BooleanSupplier MUST_STOP = () -> isActive() && Descriptors.own().mustStop(1);

  private Scouts() {}

  /** Whether the calling thread is scouting. */
  public static boolean isActive() {
    if (!ScoutCensus.mayIncludeCaller()) {
      return false;
    }
    Transaction transaction = Descriptors.active();
    return transaction != null && transaction.isScout();
  }

  /** Makes {@link #isActive} cheaper until the next scout, unless one is running now. */
  public static void expectNone() {
    try {
      ScoutCensus.tryClose();
    } catch (StackOverflowError noRoom) {
      // The caller may hold a lock that it has yet to own. At worst the census stays open.
    }
  }

  /** Ends the calling thread's scout, if it is in one that has gone far enough. */
  public static void checkpoint() {
    if (isActive()) {
      Descriptors.own().checkpoint(1);
    }
  }

  /** Ends the calling thread's scout, if it is in one. */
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
    runOnLeash(scout, new ScoutLeash(waitIsOver));
  }

  /** As {@link #run} with {@link #TO_THE_END}, for a scout of any type. Allocates nothing. */
  public static <B> void runToTheEnd(B scout, Invoker<B, ?> invoker) {
    Transaction transaction = Descriptors.own();
    if (canScout(transaction)) {
      scout(transaction, scout, invoker, ScoutLeash.toTheEnd(transaction));
    }
  }

  static void runOnLeash(Callable<?> scout, Leash leash) {
    Transaction transaction = Descriptors.own();
    if (canScout(transaction)) {
      scout(transaction, scout, Callable::call, leash);
    }
  }

  /** Extras here were left by a stack overflow, for the next transaction to settle. */
  private static boolean canScout(Transaction transaction) {
    return !transaction.active && transaction.extras == null;
  }

  private static <B> void scout(
      Transaction transaction, B scout, Invoker<B, ?> invoker, Leash leash) {
    boolean interrupted = Thread.currentThread().isInterrupted();
    ScoutCensus.enter();
    try {
      transaction.startAttempt(scout.getClass(), leash);
      transaction.consume(invoker.invoke(scout));
    } catch (Throwable thrown) {
      Transactions.discard(thrown); // errors too: a scout can read a torn length or a cycle
    } finally {
      transaction.active = false;
      ScoutCensus.leave();
      Aftermath.ofLeashed(transaction);
    }
    if (interrupted) {
      Thread.currentThread().interrupt(); // in case the scout cleared it
    }
  }
}
