package io.txsync.agent.sandbox;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The live locals with which a scout starts. They are not boxed, so that it can be reused. */
public final class Locals {
  private @Nullable Object[] refs = {};
  private long[] bits = {};

  /** Has room for none. */
  public Locals() {}

  /** Makes room for {@code count}. */
  public void reserve(int count) {
    if (bits.length < count) {
      refs = new Object[count];
      bits = new long[count];
    }
  }

  /** Sets a reference. */
  public void setRef(int index, @Nullable Object ref) {
    if (refs[index] != ref) { // most are as last time, and a store costs the collector's barriers
      refs[index] = ref;
    }
  }

  /** Sets a primitive, given as in {@link Memory}. */
  public void setBits(int index, long value) {
    bits[index] = value;
  }

  /** Returns a reference. */
  public @Nullable Object getRef(int index) {
    return refs[index];
  }

  /** Returns a primitive. */
  public long getBits(int index) {
    return bits[index];
  }

  /** Returns the first {@code count}, for another thread. */
  public Locals copy(int count) {
    Locals copy = new Locals();
    copy.refs = Arrays.copyOf(refs, count);
    copy.bits = Arrays.copyOf(bits, count);
    return copy;
  }
}
