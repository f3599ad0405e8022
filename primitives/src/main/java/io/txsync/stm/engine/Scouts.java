package io.txsync.stm.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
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

  private static final VarHandle COUNT = MethodHandles.arrayElementVarHandle(int[].class);

  /** Threads that share a slot only cost each other a thread-local look-up and a cache miss. */
  private static final int SLOTS = 64;

  /** 128 bytes between slots, so that a thread's slot stays in its own cache. */
  private static final int SLOT_STRIDE = 32;

  /**
   * How many threads are scouting, by thread id. Every {@code lock} and {@code unlock} has to ask
   * whether it is part of a scout; a zero here answers in one load, and allocates nothing.
   */
  private static final int[] SCOUTING = new int[(SLOTS + 1) * SLOT_STRIDE];

  /**
   * Spares even that load, a tenth of the shortest sections, where nothing scouts. Plain, as a
   * thread sees its own write and the flag never goes back.
   */
  private static boolean everScouted;

  private Scouts() {}

  /** Whether the calling thread is scouting. */
  public static boolean isActive() {
    // A plain read will do: a thread sees its own increment, which no other thread takes back.
    if (!everScouted || SCOUTING[slot()] == 0) {
      return false;
    }
    Transaction transaction = Descriptors.active();
    return transaction != null && transaction.isScout();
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
    if (!everScouted) {
      everScouted = true; // only once, as every lock reads its line
    }
    int slot = slot();
    COUNT.getAndAdd(SCOUTING, slot, 1);
    try {
      transaction.startAttempt(scout.getClass(), leash);
      transaction.consume(invoker.invoke(scout));
    } catch (Throwable thrown) {
      Transactions.discard(thrown); // errors too: a scout can read a torn length or a cycle
    } finally {
      transaction.active = false;
      COUNT.getAndAdd(SCOUTING, slot, -1);
      Aftermath.ofLeashed(transaction);
    }
    if (interrupted) {
      Thread.currentThread().interrupt(); // in case the scout cleared it
    }
  }

  /**
   * The first stride is left empty: its line holds the array's length, which every thread reads.
   */
  private static int slot() {
    return (((int) Thread.currentThread().getId() & (SLOTS - 1)) + 1) * SLOT_STRIDE;
  }
}
