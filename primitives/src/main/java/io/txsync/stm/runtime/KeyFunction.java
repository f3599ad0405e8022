package io.txsync.stm.runtime;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link FunctionCall} needs of a map: one key, its reservation, and the user's function.
 *
 * @param <V> the type of the result
 */
public interface KeyFunction<V extends @Nullable Object> {
  /** The class of the user's function, which names the place in the code. */
  Class<?> site();

  /** Outside a transaction: reserves the key, unless it is still reserved, and reads its value. */
  void prepare();

  /** Whether no other has taken the key over. */
  boolean isReserved();

  /** Lets {@code transaction} write the reserved key. */
  void shareWith(Object transaction);

  /** Whether {@link #shareWith} has been called. */
  boolean isShared();

  /** Runs the function on the value that was read. */
  V apply();

  /** In a transaction: reads the key, and tells whether its committed value is still that one. */
  boolean isCurrent();

  /** In a transaction: stores the result. */
  void store(V result);

  /**
   * Outside a transaction: stores the result if the value is current. It may fail for any reason.
   */
  boolean tryStoreUnlogged(V result);

  /** Gives the reservation up, if there is one. */
  void release();
}
