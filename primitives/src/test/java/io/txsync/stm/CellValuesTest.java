package io.txsync.stm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to references, doubles and arrays. */
final class CellValuesTest {

  @Test
  void referencesCompareByIdentity() {
    List<String> held = new ArrayList<>();
    List<String> equal = new ArrayList<>();
    TxRef<Object> ref = new TxRef<>(held);
    TxArray<Object> array = new TxArray<>(new Object[] {held});
    BooleanSupplier swap = () -> ref.compareAndSet(equal, 1) || array.compareAndSet(0, equal, 1);
    assertThat(swap.getAsBoolean()).isFalse();
    assertThat(Stm.atomic(swap::getAsBoolean)).isFalse();
  }

  @Test
  void equalButDifferentReferenceIsAConflict() {
    List<String> replacement = new ArrayList<>();
    TxRef<Object> ref = new TxRef<>(new ArrayList<>());
    TxRef<Object> copy = new TxRef<>(null);
    Runnable conflict = Others.once(() -> ref.set(replacement));
    Stm.atomic(
        () -> {
          copy.set(ref.get());
          conflict.run();
        });
    assertThat(copy.get()).isSameAs(replacement);
  }

  @Test
  void doublesCompareBitForBit() {
    assertThat(new TxDouble(Double.NaN).compareAndSet(Double.NaN, 1)).isTrue();
    assertThat(new TxDouble(0.0).compareAndSet(-0.0, 1)).isFalse();
  }

  @Test
  void arraysCopyTheirInitialValues() {
    int[] ints = {1};
    long[] longs = {1};
    String[] strings = {"1"};
    List<Object> arrays =
        List.of(new TxIntArray(ints), new TxLongArray(longs), new TxArray<>(strings));
    ints[0] = 2;
    longs[0] = 2;
    strings[0] = "2";
    assertThat(arrays).hasToString("[[1], [1], [1]]");
  }

  @Test
  void arrayMadeFromASubtypeTakesAnyElement() {
    TxArray<Object> array = new TxArray<>(new String[] {"a"});
    array.set(0, 1);
    assertThat(array.get(0)).isEqualTo(1);
  }

  @Test
  void negativeLengthIsRejected() {
    for (IntFunction<?> create :
        List.<IntFunction<?>>of(TxArray::new, TxIntArray::new, TxLongArray::new)) {
      assertThatExceptionOfType(NegativeArraySizeException.class)
          .isThrownBy(() -> create.apply(-1));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 2, Integer.MIN_VALUE, Integer.MAX_VALUE})
  void badIndexFailsAtTheCallAndNotAtTheCommit(int index) {
    TxIntArray ints = new TxIntArray(2);
    TxLongArray longs = new TxLongArray(2);
    TxArray<String> refs = new TxArray<>(2);
    List<Runnable> calls =
        List.of(
            () -> ints.get(index),
            () -> ints.set(index, 1),
            () -> ints.compareAndSet(index, 1, 1),
            () -> ints.updateAndGet(index, old -> old),
            () -> longs.get(index),
            () -> longs.set(index, 1),
            () -> longs.compareAndSet(index, 1, 1),
            () -> longs.updateAndGet(index, old -> old),
            () -> refs.get(index),
            () -> refs.set(index, "a"),
            () -> refs.compareAndSet(index, "a", "a"),
            () -> refs.updateAndGet(index, old -> old));
    for (Runnable call : calls) {
      assertThatIndexOutOfBoundsException().isThrownBy(call::run);
      Stm.atomic(() -> assertThatIndexOutOfBoundsException().isThrownBy(call::run));
    }
  }

  @Test
  void cellsPrintAsTheJdkAtomicsDo() {
    List<Object> cells =
        List.of(
            new TxInt(-1),
            new TxLong(2),
            new TxRef<>(null),
            new TxIntArray(0),
            new TxLongArray(2),
            new TxArray<>(2));
    List<Object> atomics =
        List.of(
            new AtomicInteger(-1),
            new AtomicLong(2),
            new AtomicReference<>(),
            new AtomicIntegerArray(0),
            new AtomicLongArray(2),
            new AtomicReferenceArray<>(2));
    assertThat(cells).hasToString(atomics.toString());
    assertThat(new TxDouble(0.5)).hasToString("0.5");
  }
}
