package io.txsync.agent.sandbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the sandbox does with the arguments that torn state could produce. */
class GuardsTest {
  private static final class Pair {
    int number = 7;
    Object ref = "ref";
  }

  private final Pair pair = new Pair();
  private final FieldAccess number = access("number");
  private final FieldAccess ref = access("ref");

  @Test
  void fieldOfAnotherClassIsNotAccessed() {
    assertThatThrownBy(() -> FieldAccess.getBits("other", number, run()))
        .isInstanceOf(ClassCastException.class);
    assertThatThrownBy(() -> FieldAccess.putRef(new int[9], null, ref, run()))
        .isInstanceOf(ClassCastException.class);
    assertEnds(Endings.THROW, run -> FieldAccess.getRef(null, ref, run));
  }

  @Test
  void bitsAndReferencesAreNeverConfused() {
    assertEnds(Endings.RAW_ACCESS, run -> FieldAccess.getRef(pair, number, run));
    assertEnds(Endings.RAW_ACCESS, run -> FieldAccess.putBits(pair, 1, ref, run));
    assertEnds(Endings.RAW_ACCESS, run -> RawAccess.getRef(run, pair, number.offset()));
    assertEnds(Endings.RAW_ACCESS, run -> RawAccess.getBits(run, pair, ref.offset(), 'I'));
    assertEnds(Endings.RAW_ACCESS, run -> RawAccess.getRef(run, new long[4], first(long[].class)));
    assertEnds(
        Endings.RAW_ACCESS,
        run -> RawAccess.getBits(run, new Object[4], first(Object[].class), 'I'));
  }

  @Test
  void offsetMustNameAFieldOfItsKind() {
    assertThat(RawAccess.getBits(run(), pair, number.offset(), 'I')).isEqualTo(pair.number);
    assertThat(RawAccess.getRef(run(), pair, ref.offset())).isSameAs(pair.ref);
    assertEnds(Endings.RAW_ACCESS, run -> RawAccess.getBits(run, pair, number.offset(), 'J'));
    assertEnds(Endings.RAW_ACCESS, run -> RawAccess.getBits(run, null, number.offset(), 'I'));
    for (long offset : new long[] {0, -8, number.offset() + 1, 1L << 40}) {
      assertEnds(Endings.RAW_ACCESS, run -> RawAccess.putBits(run, pair, offset, 1, 'I'));
    }
  }

  @Test
  void offsetMustLieInsideAnArray() {
    for (long start : new long[] {-8, 1, 16, 1L << 35, Long.MAX_VALUE - 64, Long.MIN_VALUE}) {
      assertRejected(() -> RawAccess.getBits(run(), new long[2], first(long[].class) + start, 'J'));
      assertRejected(
          () -> RawAccess.getBits(run(), new byte[23], first(byte[].class) + start, 'J'));
      assertRejected(() -> RawAccess.getRef(run(), new Object[2], first(Object[].class) + start));
    }
  }

  @Test
  void wideStoreToBytesIsBufferedAndChecked() {
    byte[] bytes = new byte[7];
    long first = first(byte[].class);
    Run run = run();
    RawAccess.putBits(run, bytes, first, -123_456_789, 'I');
    assertThat(RawAccess.getBits(run, bytes, first, 'I')).isEqualTo(-123_456_789);
    assertThat(bytes).containsOnly(0);
    assertEnds(Endings.RAW_ACCESS, other -> RawAccess.putBits(other, bytes, first + 4, 1, 'I'));
  }

  @Test
  void arrayKindAndBoundsAreChecked() {
    assertRejected(() -> ArrayAccess.getBits(new int[2], 0, 'J', run()));
    assertRejected(() -> ArrayAccess.getRef(new int[2], 0, run()));
    assertRejected(() -> ArrayAccess.putBits(new int[2], 2, 1, 'I', run()));
    assertRejected(() -> ArrayAccess.putRef(new Object[2], -1, pair, run()));
    assertRejected(() -> ArrayAccess.length(pair));
  }

  @Test
  void copyChecksItsRangeAndKinds() {
    assertRejected(() -> ArrayAccess.copy(new int[99], 0, new int[99], 0, -1, run()));
    assertRejected(() -> ArrayAccess.copy(new int[99], 1, new int[99], 0, 99, run()));
    assertRejected(() -> ArrayAccess.copy(new int[99], 0, new long[99], 0, 99, run()));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 100})
  void copyNeverWritesAnArrayOfTheProgram(int length) {
    int[] from = IntStream.rangeClosed(1, length).toArray();
    int[] to = new int[length];
    Run run = run();
    ArrayAccess.allocate(length, int.class, run);
    ArrayAccess.copy(from, 0, to, 0, length, run);
    assertThat(to).containsOnly(0);
  }

  @Test
  void unboxingCallsNoMethodOfTheProgram() {
    assertThatThrownBy(() -> Boxes.toLong(new AtomicLong())).isInstanceOf(ClassCastException.class);
  }

  private static void assertEnds(String ending, Consumer<Run> access) {
    Run run = run();
    assertThatThrownBy(() -> access.accept(run)).isInstanceOf(Error.class);
    assertThat(run.ending()).isEqualTo(ending);
  }

  /** Any exception ends a scout, but an {@code InternalError} would tell of a wild load. */
  private static void assertRejected(ThrowingCallable access) {
    assertThatThrownBy(access).isNotInstanceOf(InternalError.class);
  }

  private static Run run() {
    return new Run(true).start(new Object(), () -> false);
  }

  private static long first(Class<?> arrayType) {
    return Memory.firstElementOffset(arrayType);
  }

  private static FieldAccess access(String name) {
    try {
      return FieldAccess.of(Pair.class.getDeclaredField(name));
    } catch (NoSuchFieldException e) {
      throw new LinkageError(name, e);
    }
  }
}
