package io.txsync.agent.sandbox;

import org.jspecify.annotations.Nullable;

/**
 * Unboxing that, unlike a call through {@code Number}, cannot reach a subclass of the program's.
 */
public final class Boxes {
  private Boxes() {}

  /** The value of a boxed integer, character or boolean. */
  public static long toLong(@Nullable Object box) {
    if (box instanceof Integer value) {
      return value;
    } else if (box instanceof Long value) {
      return value;
    } else if (box instanceof Boolean value) {
      return value ? 1 : 0;
    } else if (box instanceof Character value) {
      return value;
    } else if (box instanceof Short value) {
      return value;
    } else if (box instanceof Byte value) {
      return value;
    }
    throw new ClassCastException();
  }

  /** The value of any boxed primitive. */
  public static double toDouble(@Nullable Object box) {
    if (box instanceof Double value) {
      return value;
    }
    return box instanceof Float value ? value : (double) toLong(box);
  }
}
