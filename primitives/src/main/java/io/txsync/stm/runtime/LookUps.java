package io.txsync.stm.runtime;

import io.txsync.stm.engine.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The look-ups that a map's function has made, and where their words are in its read log. Other
 * keys, growth and rebalancing change those words too. So after a conflict {@link Replay} repeats a
 * look-up and compares its result, and the function runs again only if that differs.
 */
public final class LookUps {
  /** A look-up whose reads are those of the log from {@code from} up to {@code to}. */
  record LookUp(
      Supplier<?> search, BooleanSupplier isMapWritten, @Nullable Object result, int from, int to) {
    LookUp at(int newFrom, int newTo) {
      return new LookUp(search, isMapWritten, result, newFrom, newTo);
    }
  }

  /** In the order of the log. */
  final List<LookUp> made = new ArrayList<>();

  /**
   * Returns the result of {@code search}, which only reads, and which returns the same object for
   * as long as its key has the same value.
   *
   * @param isMapWritten whether the transaction has written that map. The search is not repeated
   *     then, as it would meet those writes
   */
  @SuppressWarnings("NullAway") // it does not see that the search may return null
  public static <T> @Nullable T run(Supplier<@Nullable T> search, BooleanSupplier isMapWritten) {
    Transaction transaction = Descriptors.active();
    FunctionCall<?> call = transaction == null ? null : transaction.function;
    if (call == null || transaction.abortCause != null) {
      return search.get();
    }
    for (int tries = 1; ; tries++) {
      int from = transaction.reads.size();
      LookUps before = call.lookUps;
      int count = before == null ? 0 : before.made.size();
      try {
        T result = search.get();
        if (isAsBefore(call, before, count)) {
          note(call, new LookUp(search, isMapWritten, result, from, transaction.reads.size()));
        }
        return result;
      } catch (AbortSignal signal) {
        if (transaction.abortCause != Event.CONFLICT
            || call.keyLogged // the conflict may be over the function's own key
            || !isAsBefore(call, before, count)
            || tries == Replay.MAX_TRIES) {
          throw signal;
        }
        Replay.run(transaction, call, from);
      }
    }
  }

  /** False if the search has replayed the log or made look-ups of its own: only its words count. */
  private static boolean isAsBefore(FunctionCall<?> call, @Nullable LookUps before, int count) {
    return call.lookUps == before && (before == null || before.made.size() == count);
  }

  private static void note(FunctionCall<?> call, LookUp lookUp) {
    if (lookUp.to() > lookUp.from() && !call.keyLogged) { // foreign code's look-ups log nothing
      if (call.lookUps == null) {
        call.lookUps = new LookUps();
      }
      call.lookUps.made.add(lookUp);
    }
  }
}
