package io.txsync.stm;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The body of a transaction that has a result. It may run more than once; see {@link Stm}.
 *
 * @param <T> the type of the result
 * @param <X> the checked exception that the body throws, if any
 */
@FunctionalInterface
public interface TxCallable<T extends @Nullable Object, X extends Exception> extends Callable<T> {
  /** Runs the body once. */
  @Override
  T call() throws X;
}
