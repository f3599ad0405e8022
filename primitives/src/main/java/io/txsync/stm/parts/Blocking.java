package io.txsync.stm.parts;

import io.txsync.stm.Stm;
import io.txsync.stm.runtime.Transactions;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The blocking calls of the collections. */
public final class Blocking {
  /** Some 292 years, and what any longer timeout saturates to. */
  public static final long FOR_EVER = Long.MAX_VALUE;

  private Blocking() {}

  /**
   * Repeats {@code action}, through {@code retry}, until it returns something. Returns null after
   * {@code nanos}, which also bounds any wait for an irrevocable or a starving transaction.
   *
   * @param action runs in a transaction, and writes if it succeeds
   */
  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  public static <T> @Nullable T await(Supplier<@Nullable T> action, long nanos)
      throws InterruptedException {
    return Stm.atomic(
        () -> {
          if (!Transactions.beginTimedWrite(nanos)) {
            return null;
          }
          T result = action.get();
          if (result == null) {
            Stm.retryFor(nanos, TimeUnit.NANOSECONDS);
          }
          return result;
        });
  }

  /**
   * As {@link #await}, for an {@code offer} that fails while {@code size} is at {@code capacity}.
   *
   * @throws IllegalStateException if a map's function would wait for ever for room that it has used
   *     up itself
   */
  public static boolean awaitRoom(TxCount size, int capacity, BooleanSupplier offer, long nanos)
      throws InterruptedException {
    // A block that the function has opened is exempt, since it may be an alternative of orElse.
    boolean mayHang = nanos == FOR_EVER && !Transactions.ownsEveryRead();
    Supplier<@Nullable Boolean> action =
        () -> {
          if (offer.getAsBoolean()) {
            return true;
          }
          if (mayHang && Transactions.isInFunction() && size.pendingChange() >= capacity) {
            throw new IllegalStateException(
                "a map's function has filled this deque by itself and would wait for ever, since"
                    + " no other thread can take its elements before it returns; add them in"
                    + " Stm.outside or Stm.afterCommit");
          }
          return null;
        };
    return await(action, nanos) != null;
  }
}
