package io.txsync.stm.parts;

import io.txsync.internal.Backoff;
import io.txsync.stm.Stm;
import io.txsync.stm.engine.Engine;
import io.txsync.stm.runtime.Accesses;
import io.txsync.stm.runtime.AttemptState;
import io.txsync.stm.runtime.LookUps;
import io.txsync.stm.runtime.Suspension;
import io.txsync.stm.runtime.Transactions;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads several words of one partition with no transaction and no log, in the manner of {@code
 * StampedLock}'s optimistic read. Nothing that was peeked at may be used until {@link #validate},
 * or a write that takes the stamp, has confirmed it.
 */
@SuppressWarnings("exports") // the collections only pass their own parts
public final class OptimisticRead {
  /** The stamp in a transaction, or if the engine has no such reads. */
  public static final long NONE = Engine.NO_STAMP;

  private OptimisticRead() {}

  /**
   * Whether each of the caller's reads is sure to join a transaction. Unlike {@code
   * Stm.inTransaction} it is always cheap, and answers false in a map's function, where some may be
   * another's.
   */
  public static boolean areReadsLogged() {
    return Transactions.ownsEveryRead();
  }

  /** Whether the caller is in no transaction, and may try to do without one. */
  public static boolean isAllowed() {
    return Accesses.allowsUnloggedAccess();
  }

  /** As {@link AttemptState#hasMadeOnlyOneRead}. */
  public static boolean hasMadeOnlyOneRead() {
    return AttemptState.hasMadeOnlyOneRead();
  }

  /** As {@link AttemptState#hasReadAgain}. */
  public static boolean hasReadAgain(TxCount partition) {
    return AttemptState.hasReadAgain(partition);
  }

  /** As {@link AttemptState#abort}. */
  public static Error abort() {
    return AttemptState.abort();
  }

  /** As {@link AttemptState#keepRevocable}. */
  public static void keepRevocable() {
    AttemptState.keepRevocable();
  }

  /** Returns a stamp for {@code partition} and the nodes in it, or {@link #NONE}. */
  public static long start(TxCount partition) {
    return Accesses.stampOf(partition, 0);
  }

  /** Whether all peeks since {@code stamp} show one committed state. */
  public static boolean validate(TxCount partition, long stamp) {
    return Accesses.validate(partition, 0, stamp);
  }

  /**
   * After a failed write under {@code stamp}, tells whether a rival's commit was the cause, so that
   * another try may succeed. If so, it first pauses to let the rival get clear.
   *
   * @param failures how many there have been, from 1
   */
  public static boolean backOff(TxCount partition, long stamp, int failures) {
    if (validate(partition, stamp)) {
      return false;
    }
    pause(failures);
    return true;
  }

  /** The pause of {@link #backOff}. */
  public static void pause(int failures) {
    Backoff.randomPause(failures);
  }

  /**
   * Returns what {@code reads} makes of one state of {@code partition}, for a caller that has no
   * stamp. It opens a block only if it must, as one costs a map's function a walk of the stack.
   *
   * @param reads makes ordinary reads. It may be run on a mix of committed states, and then again
   */
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public static <T> @Nullable T orTransaction(TxCount partition, Supplier<@Nullable T> reads) {
    if (areReadsLogged()) {
      return reads.get();
    }
    long stamp = Transactions.isInFunction() ? Suspension.get(() -> start(partition)) : NONE;
    if (stamp != NONE) {
      // Foreign code's reads join no transaction, but they agree if nobody commits meanwhile.
      T result = reads.get();
      if (validate(partition, stamp)) {
        return result;
      }
    }
    return Stm.atomic(() -> reads.get());
  }

  /**
   * Returns the value that {@code search} finds for one key, for a caller that may be in a map's
   * function; see {@link LookUps}.
   */
  public static <T> @Nullable T lookUp(Reservations map, Supplier<@Nullable T> search) {
    return LookUps.run(search, () -> map.isWrittenSince(null));
  }
}
