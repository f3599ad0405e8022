package io.txsync.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * An atomic {@code long} that shares its cache line with nothing else.
 *
 * <p>The value is the middle element of an array, whose layout, unlike that of fields, the JVM may
 * not rearrange. This is a record because the JIT trusts a record's fields not to change, so the
 * value of a static final instance has a constant address.
 */
@SuppressWarnings("ArrayRecordComponent") // instances are never compared
public record PaddedLong(long[] elements) {
  private static final VarHandle ELEMENT = MethodHandles.arrayElementVarHandle(long[].class);

  /** 128 bytes on each side: many processors fetch 64-byte lines in pairs. */
  private static final int MIDDLE = 16;

  /** Starts at zero. */
  public PaddedLong() {
    this(new long[2 * MIDDLE + 1]);
  }

  /** A volatile read. */
  public long get() {
    return (long) ELEMENT.getVolatile(elements, MIDDLE);
  }

  /** A write that publishes the caller's earlier ones. */
  public void setRelease(long value) {
    ELEMENT.setRelease(elements, MIDDLE, value);
  }

  /** An atomic addition. */
  public void add(long amount) {
    ELEMENT.getAndAdd(elements, MIDDLE, amount);
  }

  /** A volatile compare-and-set. */
  public boolean compareAndSet(long expected, long value) {
    return ELEMENT.compareAndSet(elements, MIDDLE, expected, value);
  }
}
