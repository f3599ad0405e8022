package io.txsync.agent.compiler;

import static io.txsync.agent.compiler.Sections.assertFaithful;
import static io.txsync.agent.compiler.Sections.endingOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.txsync.agent.sandbox.Endings;
import io.txsync.stm.Scouting;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LanguageTest {
  private static long staticLong;
  private static Object staticRef;

  private static final class Fields {
    boolean z;
    byte b = -3;
    char c = 0xFFFE;
    short s = -300;
    int i = 7;
    long j = 1L << 40;
    float f = 1.5f;
    double d = -2.25;
    Object ref;
  }

  private enum Size {
    SMALL,
    LARGE
  }

  private interface Shape {
    int sides();

    default int corners() {
      return twice() / 2;
    }

    private int twice() {
      return 2 * sides();
    }
  }

  private static class Base implements Shape {
    @Override
    public int sides() {
      return secret();
    }

    private int secret() {
      return 3;
    }
  }

  private static final class Derived extends Base {
    @Override
    public int corners() {
      return super.corners() + secret();
    }

    int secret() {
      return 100;
    }

    IntSupplier inherited() {
      return super::corners;
    }
  }

  @Test
  void fieldsOfEveryTypeAreReadAndWritten() {
    assertFaithful(
        Fields::new,
        o -> {
          o.z = !o.z;
          o.b = (byte) (o.b * 50);
          o.c = (char) (o.c + 1);
          o.s = (short) (o.s * 200);
          o.i <<= 29;
          o.j = -o.j;
          o.f /= 7;
          o.d *= o.f;
          o.ref = "set";
          return Objects.hash(o.z, o.b, o.c, o.s, o.i, o.j, o.f, o.d, o.ref);
        });
  }

  @Test
  void arraysOfEveryTypeAreReadWrittenAndCloned() {
    assertFaithful(
        () ->
            new Object[] {
              new boolean[2],
              new byte[] {-1, 2},
              new char[] {0xFFFF, 1},
              new short[] {-1, 2},
              new int[] {-1, 2},
              new long[] {-1, 2},
              new float[] {-1, 2},
              new double[] {-1, 2},
              new String[][] {{"a"}, null}
            },
        all -> {
          ((boolean[]) all[0])[1] = true;
          ((byte[]) all[1])[1] = -128;
          ((char[]) all[2])[1] = 0x8000;
          ((short[]) all[3])[1] = -9;
          ((int[]) all[4])[1] *= 9;
          ((long[]) all[5])[1] <<= 40;
          ((float[]) all[6])[1] /= 3;
          ((double[]) all[7])[1] /= 3;
          ((String[][]) all[8])[1] = new String[] {"b"};
          Object[] made = {
            new boolean[] {true},
            new byte[] {-1},
            new char[] {'c'},
            new short[] {-2},
            new int[] {3},
            new long[] {4},
            new float[] {5},
            new double[] {6}
          };
          return Arrays.deepHashCode(all.clone()) * 31L + Arrays.deepHashCode(made);
        });
  }

  @Test
  void comparisonOfArraysSeesTheScoutsStores() {
    assertFaithful(
        () -> new byte[40],
        bytes -> {
          bytes[21] = -1;
          int[] ints = new int[9];
          ints[5] = -1;
          return Arrays.mismatch(bytes, new byte[40]) * 100L + Arrays.mismatch(ints, new int[9]);
        });
  }

  @Test
  void longCopyIntoANewArrayKeepsEveryValue() {
    assertFaithful(
        () -> LongStream.range(0, 1000).toArray(),
        longs -> {
          longs[500] = -1;
          long[] copy = new long[900];
          copy[0] = 5;
          copy[10] = 6;
          System.arraycopy(longs, 100, copy, 1, 800);
          return Arrays.hashCode(copy);
        });
  }

  @Test
  void staticFieldsAreReadButNotChanged() {
    staticLong = 5;
    staticRef = null;
    assertThat(
            endingOf(
                null,
                state -> {
                  staticLong += 2;
                  staticRef = "abc";
                  return staticLong + ((String) staticRef).length() - 10;
                }))
        .isEqualTo(Endings.UNLOCK);
    assertThat(staticLong).isEqualTo(5);
    assertThat(staticRef).isNull();
  }

  @Test
  void arithmeticOfEveryTypeIsExact() {
    assertFaithful(
        Fields::new,
        o ->
            Objects.hash(
                o.i / o.b,
                o.s % o.i,
                o.b >>> 3,
                o.j / o.s,
                o.j % 1001,
                (o.j >> 3) ^ ~o.j,
                o.f % 0.4f,
                o.d / 0,
                (int) o.d,
                (long) o.f,
                (float) o.j,
                o.d < o.f,
                Math.floorMod(o.s, o.i),
                Long.bitCount(o.j - 1),
                Math.multiplyExact(o.j, 3),
                Math.round(o.d),
                Math.floor(o.d),
                Math.max(o.f, o.d)));
  }

  @Test
  void mathFunctionsAreExact() {
    assertFaithful(
        Fields::new,
        o ->
            Objects.hash(
                Math.sqrt(o.f),
                Math.pow(o.f, o.d),
                Math.log(o.f),
                Math.exp(o.d),
                Math.sin(o.d),
                Math.atan2(o.d, o.f)));
  }

  @Test
  void switchesTakeTheRightBranch() {
    for (Size size : Size.values()) {
      assertFaithful(
          () -> size,
          s ->
              switch (s) {
                    case SMALL -> 1;
                    case LARGE -> 2;
                  }
                  + switch (s.name()) {
                    case "SMALL" -> 10;
                    case "LARGE" -> 20;
                    default -> 30;
                  }
                  + switch (s.name().charAt(0)) {
                    case 'S' -> 100;
                    case 5000 -> 200;
                    default -> 300;
                  });
    }
  }

  @Test
  void defaultPrivateAndSuperMethodsAreDispatched() {
    assertFaithful(
        Derived::new,
        shape -> shape.corners() * 1000L + new Base().corners() + shape.inherited().getAsInt());
  }

  static Stream<Supplier<LongSupplier>> lambdas() {
    return Stream.of(
        () -> capturing(true, (byte) -1, 'c', (short) -2, 3, 4L << 40, 0.5f, 0.25),
        () -> "bound"::length,
        () -> new Derived()::corners,
        () -> applying(String::length, "unbound"),
        () -> applying(Shape::corners, new Base()),
        () -> applying(Math::negateExact, 5),
        () -> LanguageTest.<Character>applying(Integer::toBinaryString, 'c'),
        () -> LanguageTest.<Integer>applying(Long::valueOf, 5),
        () -> applying(Double::intValue, 5.5),
        () -> measuring(Integer::valueOf, "123"),
        () -> measuring(Character::charValue, 'c'),
        () -> LanguageTest.<List<Integer>>applying(ArrayList::new, List.of(1, 2)),
        () -> {
          IntFunction<int[]> make = int[]::new;
          return () -> make.apply(4).length;
        },
        () -> {
          Supplier<Object> make = Object::new;
          return () -> make.get() == null ? 0 : 1;
        },
        () -> {
          Shape shape = () -> 6;
          return shape::corners;
        },
        () -> {
          Consumer<Integer> add = new ArrayList<Integer>()::add;
          return () -> {
            add.accept(1);
            return 1;
          };
        },
        () -> {
          Comparator<String> order = String::compareTo;
          return () -> order.equals(String.CASE_INSENSITIVE_ORDER) ? 1 : 2;
        },
        () -> {
          int captured = "four".length();
          return (LongSupplier & Serializable) () -> captured;
        });
  }

  @ParameterizedTest
  @MethodSource("lambdas")
  void lambdaMadeByTheProgramIsCalled(Supplier<LongSupplier> lambdas) {
    assertFaithful(lambdas, LongSupplier::getAsLong);
  }

  @ParameterizedTest
  @MethodSource("lambdas")
  void lambdaMadeByTheScoutIsCalled(Supplier<LongSupplier> lambdas) {
    assertFaithful(() -> lambdas, maker -> maker.get().getAsLong());
  }

  @Test
  void oneCallServesManyReceiverTypes() {
    assertFaithful(
        () ->
            List.<Object>of(
                1,
                2L,
                3f,
                4d,
                'c',
                true,
                (byte) 5,
                (short) 6,
                "s",
                List.of(1),
                Set.of(2),
                Map.of(3, 4),
                new ArrayList<>(),
                new TreeMap<>()),
        all -> all.hashCode() * 31L + all.hashCode());
  }

  @Test
  void liveLocalsOfEveryTypeAreRestored() {
    Scout scout =
        Sections.compile(
            LanguageTest.class, "withLocals", "(Ljava/util/concurrent/locks/Lock;IJFD)V");
    assertThat(
            scout.run(Sections.newRun(true), Sections.localsOf(Sections.LOCK, 1, 2L, 0.5f, 0.25)))
        .isEqualTo(Endings.UNLOCK);
    assertThat(
            scout.run(Sections.newRun(true), Sections.localsOf(Sections.LOCK, 1, 3L, 0.5f, 0.25)))
        .isEqualTo(Endings.STOPPED);
  }

  static void withLocals(Lock lock, int i, long j, float f, double d) {
    lock.lock();
    try {
      if (d + f + i + (double) j != 3.75) {
        Scouting.stop();
      }
    } finally {
      lock.unlock();
    }
  }

  private static LongSupplier capturing(
      boolean z, byte b, char c, short s, int i, long j, float f, double d) {
    return () -> Objects.hash(z, b, c, s, i, j, f, d);
  }

  private static <T> LongSupplier applying(Function<T, Object> function, T argument) {
    return () -> function.apply(argument).hashCode();
  }

  private static <T> LongSupplier measuring(ToLongFunction<T> function, T argument) {
    return () -> function.applyAsLong(argument);
  }
}
