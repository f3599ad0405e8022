package io.txsync.stm.runtime;

import org.jspecify.annotations.Nullable;

/**
 * Runs bodies of one type. A constant of this type lets the engine run a body of any interface
 * without a wrapper being allocated for each.
 *
 * @param <B> the type of the bodies
 * @param <T> the type of their results
 */
@FunctionalInterface
public interface Invoker<B, T extends @Nullable Object> {
  /** Runs {@code body} once. */
  T invoke(B body) throws Exception;
}
