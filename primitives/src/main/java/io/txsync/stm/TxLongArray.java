package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.util.Objects;
import java.util.function.LongUnaryOperator;

/**
 * A fixed number of transactional {@code long}s, packed as in an array. Each method joins the
 * caller's {@linkplain Stm transaction}, or is one by itself, and throws {@link
 * IndexOutOfBoundsException} for an index outside the array.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxLongArray extends Location.OfLongs {
  /** Creates {@code length} zeros. */
  public TxLongArray(int length) {
    super(new long[length]);
  }

  /** Creates a copy of {@code initialValues}. */
  public TxLongArray(long[] initialValues) {
    super(initialValues.clone());
  }

  /** Returns the number of elements. */
  @Override
  public int length() {
    return super.length();
  }

  /** Returns an element. */
  public long get(int index) {
    return Accesses.readBits(this, Objects.checkIndex(index, length()));
  }

  /** Sets an element. */
  public void set(int index, long value) {
    Accesses.writeBits(this, Objects.checkIndex(index, length()), value);
  }

  /** Sets an element if it is {@code expected}, and tells whether it was. */
  public boolean compareAndSet(int index, long expected, long value) {
    return Accesses.compareAndWriteBits(this, Objects.checkIndex(index, length()), expected, value);
  }

  /** Adds to an element without reading it, so transactions that only add do not conflict. */
  public void add(int index, long amount) {
    Accesses.add(this, Objects.checkIndex(index, length()), Sum.LONG, amount);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new element. */
  public long updateAndGet(int index, LongUnaryOperator update) {
    return Stm.atomic(
        () -> {
          long value = update.applyAsLong(get(index));
          set(index, value);
          return value;
        });
  }

  @Override
  public String toString() {
    return Elements.toString(length(), this::get);
  }
}
