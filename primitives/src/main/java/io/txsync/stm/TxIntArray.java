package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.util.Objects;
import java.util.function.IntUnaryOperator;

/**
 * A fixed number of transactional {@code int}s, packed as in an array. Each method joins the
 * caller's {@linkplain Stm transaction}, or is one by itself, and throws {@link
 * IndexOutOfBoundsException} for an index outside the array.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxIntArray extends Location.OfInts {
  /** Creates {@code length} zeros. */
  public TxIntArray(int length) {
    super(new int[length]);
  }

  /** Creates a copy of {@code initialValues}. */
  public TxIntArray(int[] initialValues) {
    super(initialValues.clone());
  }

  /** Returns the number of elements. */
  @Override
  public int length() {
    return super.length();
  }

  /** Returns an element. */
  public int get(int index) {
    return (int) Accesses.readBits(this, Objects.checkIndex(index, length()));
  }

  /** Sets an element. */
  public void set(int index, int value) {
    Accesses.writeBits(this, Objects.checkIndex(index, length()), value);
  }

  /** Sets an element if it is {@code expected}, and tells whether it was. */
  public boolean compareAndSet(int index, int expected, int value) {
    return Accesses.compareAndWriteBits(this, Objects.checkIndex(index, length()), expected, value);
  }

  /** Adds to an element without reading it, so transactions that only add do not conflict. */
  public void add(int index, int amount) {
    Accesses.add(this, Objects.checkIndex(index, length()), Sum.INT, amount);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new element. */
  public int updateAndGet(int index, IntUnaryOperator update) {
    return Stm.atomic(
        () -> {
          int value = update.applyAsInt(get(index));
          set(index, value);
          return value;
        });
  }

  @Override
  public String toString() {
    return Elements.toString(length(), this::get);
  }
}
