package io.txsync.stm;

import io.txsync.stm.parts.TxCount;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** Any kind of cell that can be added to, seen as holding a small integer. */
record Counter(LongSupplier getter, LongConsumer setter, LongConsumer adder) {
  /** Each starts at zero; an array uses its middle word. */
  enum Kind {
    INT,
    LONG,
    DOUBLE,
    INT_ARRAY,
    LONG_ARRAY,
    COUNT;

    Counter create() {
      return switch (this) {
        case INT -> {
          TxInt cell = new TxInt(0);
          yield new Counter(cell::get, n -> cell.set((int) n), n -> cell.add((int) n));
        }
        case LONG -> {
          TxLong cell = new TxLong(0);
          yield new Counter(cell::get, cell::set, cell::add);
        }
        case DOUBLE -> {
          TxDouble cell = new TxDouble(0);
          yield new Counter(
              () -> (long) cell.get(), n -> cell.set((double) n), n -> cell.add((double) n));
        }
        case INT_ARRAY -> {
          TxIntArray cell = new TxIntArray(new int[] {7, 0, 7});
          yield new Counter(
              () -> cell.get(1), n -> cell.set(1, (int) n), n -> cell.add(1, (int) n));
        }
        case LONG_ARRAY -> {
          TxLongArray cell = new TxLongArray(new long[] {7, 0, 7});
          yield new Counter(() -> cell.get(1), n -> cell.set(1, n), n -> cell.add(1, n));
        }
        case COUNT -> {
          TxCount cell = new TxCount(0);
          yield new Counter(cell::get, cell::set, cell::add);
        }
      };
    }
  }

  long get() {
    return getter.getAsLong();
  }

  void set(long value) {
    setter.accept(value);
  }

  void add(long amount) {
    adder.accept(amount);
  }
}
