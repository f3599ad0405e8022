package io.txsync.stm.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Atomic words of an engine's metadata. They are a location, so that a simulator can track them.
 */
public class Words extends Location.OfLongs {
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  /** See {@link Memory#newWords}. */
  protected Words(int length) {
    super(new long[length]);
  }

  /** A volatile read. */
  public long get(int index) {
    return (long) WORD.getVolatile(values, index);
  }

  /** A write that publishes the caller's earlier ones. */
  public void setRelease(int index, long value) {
    WORD.setRelease(values, index, value);
  }

  /** A volatile compare-and-set. */
  public boolean compareAndSet(int index, long expected, long value) {
    return WORD.compareAndSet(values, index, expected, value);
  }

  /** A volatile addition, which returns the old value. */
  public long getAndAdd(int index, long amount) {
    return (long) WORD.getAndAdd(values, index, amount);
  }
}
