package io.txsync.stm;

/**
 * The body of a transaction that has no result. It may run more than once; see {@link Stm}.
 *
 * @param <X> the checked exception that the body throws, if any
 */
@FunctionalInterface
public interface TxRunnable<X extends Exception> {
  /** Runs the body once. */
  void run() throws X;
}
