package io.txsync.stm;

import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;

/** Any kind of cell, seen as holding one of {@link CellKind#VALUES} numbered values. */
record Cell(IntSupplier getter, IntConsumer setter, Swapper swapper, Updater updater) {
  interface Swapper {
    boolean compareAndSet(int expected, int value);
  }

  interface Updater {
    int updateAndGet(IntUnaryOperator update);
  }

  int get() {
    return getter.getAsInt();
  }

  void set(int value) {
    setter.accept(value);
  }

  boolean compareAndSet(int expected, int value) {
    return swapper.compareAndSet(expected, value);
  }

  int updateAndGet(IntUnaryOperator update) {
    return updater.updateAndGet(update);
  }
}
