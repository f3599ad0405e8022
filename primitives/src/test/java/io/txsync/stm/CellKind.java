package io.txsync.stm;

import java.util.Arrays;
import java.util.List;

/** The seven kinds of cell. Each numbers its own awkward values; an array uses its middle word. */
enum CellKind {
  REF {
    @Override
    Cell create(int initial) {
      var cell = new TxRef<>(REFS.get(initial));
      return new Cell(
          () -> REFS.indexOf(cell.get()),
          value -> cell.set(REFS.get(value)),
          (expected, value) -> cell.compareAndSet(REFS.get(expected), REFS.get(value)),
          update ->
              REFS.indexOf(
                  cell.updateAndGet(old -> REFS.get(update.applyAsInt(REFS.indexOf(old))))));
    }
  },
  INT {
    @Override
    Cell create(int initial) {
      var cell = new TxInt(INTS.get(initial));
      return new Cell(
          () -> INTS.indexOf(cell.get()),
          value -> cell.set(INTS.get(value)),
          (expected, value) -> cell.compareAndSet(INTS.get(expected), INTS.get(value)),
          update ->
              INTS.indexOf(
                  cell.updateAndGet(old -> INTS.get(update.applyAsInt(INTS.indexOf(old))))));
    }
  },
  LONG {
    @Override
    Cell create(int initial) {
      var cell = new TxLong(LONGS.get(initial));
      return new Cell(
          () -> LONGS.indexOf(cell.get()),
          value -> cell.set(LONGS.get(value)),
          (expected, value) -> cell.compareAndSet(LONGS.get(expected), LONGS.get(value)),
          update ->
              LONGS.indexOf(
                  cell.updateAndGet(old -> LONGS.get(update.applyAsInt(LONGS.indexOf(old))))));
    }
  },
  DOUBLE {
    @Override
    Cell create(int initial) {
      var cell = new TxDouble(DOUBLES.get(initial));
      return new Cell(
          () -> DOUBLES.indexOf(cell.get()),
          value -> cell.set(DOUBLES.get(value)),
          (expected, value) -> cell.compareAndSet(DOUBLES.get(expected), DOUBLES.get(value)),
          update ->
              DOUBLES.indexOf(
                  cell.updateAndGet(old -> DOUBLES.get(update.applyAsInt(DOUBLES.indexOf(old))))));
    }
  },
  REF_ARRAY {
    @Override
    Cell create(int initial) {
      var cell = new TxArray<>(new String[] {"left", REFS.get(initial), "right"});
      return new Cell(
          () -> REFS.indexOf(cell.get(1)),
          value -> cell.set(1, REFS.get(value)),
          (expected, value) -> cell.compareAndSet(1, REFS.get(expected), REFS.get(value)),
          update ->
              REFS.indexOf(
                  cell.updateAndGet(1, old -> REFS.get(update.applyAsInt(REFS.indexOf(old))))));
    }
  },
  INT_ARRAY {
    @Override
    Cell create(int initial) {
      var cell = new TxIntArray(new int[] {7, INTS.get(initial), 7});
      return new Cell(
          () -> INTS.indexOf(cell.get(1)),
          value -> cell.set(1, INTS.get(value)),
          (expected, value) -> cell.compareAndSet(1, INTS.get(expected), INTS.get(value)),
          update ->
              INTS.indexOf(
                  cell.updateAndGet(1, old -> INTS.get(update.applyAsInt(INTS.indexOf(old))))));
    }
  },
  LONG_ARRAY {
    @Override
    Cell create(int initial) {
      var cell = new TxLongArray(new long[] {7, LONGS.get(initial), 7});
      return new Cell(
          () -> LONGS.indexOf(cell.get(1)),
          value -> cell.set(1, LONGS.get(value)),
          (expected, value) -> cell.compareAndSet(1, LONGS.get(expected), LONGS.get(value)),
          update ->
              LONGS.indexOf(
                  cell.updateAndGet(1, old -> LONGS.get(update.applyAsInt(LONGS.indexOf(old))))));
    }
  };

  static final int VALUES = 5;

  private static final List<String> REFS = Arrays.asList(null, "a", "b", "c", "d");
  private static final List<Integer> INTS = List.of(0, -1, Integer.MIN_VALUE, Integer.MAX_VALUE, 1);
  private static final List<Long> LONGS =
      List.of(0L, -1L, Long.MIN_VALUE, Long.MAX_VALUE, 1L << 32);
  private static final List<Double> DOUBLES =
      List.of(0.0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE);

  abstract Cell create(int initial);
}
