package io.txsync.collections;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.txsync.stm.Stm;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Repeats an action, through {@code retry}, until it succeeds. A change wakes every transaction
 * that has retried for it, so each task would wake all of a pool's idle workers. Here they queue on
 * a lock, and only the first of them retries.
 */
final class Turnstile {
  /** Some 292 years, and what any longer timeout saturates to. */
  static final long FOR_EVER = Long.MAX_VALUE;

  private final ReentrantLock first = new ReentrantLock();

  /**
   * Returns the action's first result that is not null, or null after {@code nanos}.
   *
   * @param action runs in a transaction, and has just failed once
   */
  <T> @Nullable T await(Supplier<@Nullable T> action, long nanos) throws InterruptedException {
    // An enclosing transaction may be waiting for other things too. A fork/join pool makes up for
    // a worker that retries, but not for one that waits for a lock.
    if (Stm.inTransaction() || Thread.currentThread() instanceof ForkJoinWorkerThread) {
      return retryUntilDone(action, nanos);
    }
    long start = System.nanoTime();
    if (nanos == FOR_EVER) {
      first.lockInterruptibly();
    } else if (!first.tryLock(nanos, NANOSECONDS)) {
      return retryUntilDone(action, 0);
    }
    try {
      long spent = nanos == FOR_EVER ? 0 : System.nanoTime() - start;
      return retryUntilDone(action, Math.max(nanos, 0) - spent);
    } finally {
      first.unlock();
    }
  }

  @SuppressWarnings("NullAway") // it does not see that a transaction may return null
  private static <T> @Nullable T retryUntilDone(Supplier<@Nullable T> action, long nanos)
      throws InterruptedException {
    return Stm.atomic(
        () -> {
          T result = action.get();
          if (result == null) {
            Stm.retryFor(nanos, NANOSECONDS);
          }
          return result;
        });
  }
}
