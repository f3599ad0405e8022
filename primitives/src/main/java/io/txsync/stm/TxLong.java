package io.txsync.stm;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Sum;
import io.txsync.stm.runtime.Accesses;
import java.util.function.LongUnaryOperator;

/**
 * A transactional {@code long}. Each method joins the caller's {@linkplain Stm transaction}, or is
 * one by itself.
 */
@SuppressWarnings("exports") // the superclass adds nothing that users can see
public final class TxLong extends Location.OfBits {
  /** Creates a cell that holds {@code initialValue}. */
  public TxLong(long initialValue) {
    super(initialValue);
  }

  /** Returns the value. */
  public long get() {
    return Accesses.readBits(this, 0);
  }

  /** Sets the value. */
  public void set(long value) {
    Accesses.writeBits(this, 0, value);
  }

  /** Sets the value if it is {@code expected}, and tells whether it was. */
  public boolean compareAndSet(long expected, long value) {
    return Accesses.compareAndWriteBits(this, 0, expected, value);
  }

  /** Adds to the value without reading it, so transactions that only add do not conflict. */
  public void add(long amount) {
    Accesses.add(this, 0, Sum.LONG, amount);
  }

  /** Applies {@code update}, which runs in the transaction, and returns the new value. */
  public long updateAndGet(LongUnaryOperator update) {
    return Stm.atomic(
        () -> {
          long value = update.applyAsLong(get());
          set(value);
          return value;
        });
  }

  @Override
  public String toString() {
    return String.valueOf(get());
  }
}
