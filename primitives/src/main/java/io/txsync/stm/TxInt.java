package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.util.function.IntUnaryOperator;

/**
 * A transactional {@code int}. Each method joins the caller's {@linkplain Stm transaction}, or is
 * one by itself.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxInt extends Location.OfBits {
  /** Creates a cell that holds {@code initialValue}. */
  public TxInt(int initialValue) {
    super(initialValue);
  }

  /** Returns the value. */
  public int get() {
    return (int) Accesses.readBits(this, 0);
  }

  /** Sets the value. */
  public void set(int value) {
    Accesses.writeBits(this, 0, value);
  }

  /** Sets the value if it is {@code expected}, and tells whether it was. */
  public boolean compareAndSet(int expected, int value) {
    return Accesses.compareAndWriteBits(this, 0, expected, value);
  }

  /** Adds to the value without reading it, so transactions that only add do not conflict. */
  public void add(int amount) {
    Accesses.add(this, 0, Sum.INT, amount);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new value. */
  public int updateAndGet(IntUnaryOperator update) {
    return Stm.atomic(
        () -> {
          int value = update.applyAsInt(get());
          set(value);
          return value;
        });
  }

  @Override
  public String toString() {
    return String.valueOf(get());
  }
}
