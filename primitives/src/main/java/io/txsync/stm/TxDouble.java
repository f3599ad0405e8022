package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.util.function.DoubleUnaryOperator;

/**
 * A transactional {@code double}. Each method joins the caller's {@linkplain Stm transaction}, or
 * is one by itself.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxDouble extends Location.OfBits {
  /** Creates a cell that holds {@code initialValue}. */
  public TxDouble(double initialValue) {
    super(Double.doubleToRawLongBits(initialValue));
  }

  /** Returns the value. */
  public double get() {
    return Double.longBitsToDouble(Accesses.readBits(this, 0));
  }

  /** Sets the value. */
  public void set(double value) {
    Accesses.writeBits(this, 0, Double.doubleToRawLongBits(value));
  }

  /** Sets the value if it is {@code expected}, bit for bit, and tells whether it was. */
  public boolean compareAndSet(double expected, double value) {
    return Accesses.compareAndWriteBits(
        this, 0, Double.doubleToRawLongBits(expected), Double.doubleToRawLongBits(value));
  }

  /**
   * Adds to the value without reading it, so transactions that only add do not conflict. One
   * transaction's amounts are summed first, which can round differently from adding them one by
   * one.
   */
  public void add(double amount) {
    Accesses.add(this, 0, Sum.DOUBLE, Double.doubleToRawLongBits(amount));
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new value. */
  public double updateAndGet(DoubleUnaryOperator update) {
    return Stm.atomic(
        () -> {
          double value = update.applyAsDouble(get());
          set(value);
          return value;
        });
  }

  @Override
  public String toString() {
    return String.valueOf(get());
  }
}
