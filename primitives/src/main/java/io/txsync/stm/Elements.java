package io.txsync.stm;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the transactional arrays have in common. */
final class Elements {
  private Elements() {}

  /** Formats a consistent snapshot of an array as {@link Arrays#toString(Object[])} would. */
  static String toString(int length, IntFunction<@Nullable Object> element) {
    return Arrays.toString(
        Stm.atomic(() -> IntStream.range(0, length).mapToObj(element).toArray()));
  }
}
