package io.txsync.agent.sandbox;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import jdk.internal.misc.Unsafe;
import org.jspecify.annotations.Nullable;

/**
 * A scout's only use of {@code Unsafe}, and none of it writes. Callers of the package-private loads
 * have checked that the object has a word of that kind at that offset.
 *
 * <p>A <em>kind</em> is a descriptor's first character, with {@code L} for arrays too. A primitive
 * travels as the bits of a {@code long}.
 */
public final class Memory {
  /** The kind of every reference. */
  public static final char REFERENCE = 'L';

  private static final Unsafe UNSAFE = Unsafe.getUnsafe();

  private Memory() {}

  /**
   * Makes one call of each sort.
   *
   * @throws LinkageError if this JDK's {@code Unsafe} is another than this class was written for
   */
  public static void requireKnownUnsafe() throws ReflectiveOperationException {
    Field value = Integer.class.getDeclaredField("value");
    Field limit = Integer.class.getDeclaredField("MAX_VALUE");
    if (!isInitialized(Integer.class)
        || acquireInt(allocate(Integer.class), offsetOf(value)) != 0
        || loadBits(staticBaseOf(limit), offsetOf(limit), 'I') != Integer.MAX_VALUE
        || acquireRef(new Object[] {value}, firstElementOffset(Object[].class)) != value) {
      throw new LinkageError("this JDK lays objects out in an unknown way");
    }
  }

  /** The kind of the values of {@code type}. */
  public static char kindOf(Class<?> type) {
    return type.isPrimitive() ? type.descriptorString().charAt(0) : REFERENCE;
  }

  /** Whether the static initializer of {@code type} has finished. Does not start it. */
  public static boolean isInitialized(Class<?> type) {
    return !UNSAFE.shouldBeInitialized(type);
  }

  static Object allocate(Class<?> initializedType) throws InstantiationException {
    return UNSAFE.allocateInstance(initializedType);
  }

  static long offsetOf(Field field) {
    return Modifier.isStatic(field.getModifiers())
        ? UNSAFE.staticFieldOffset(field)
        : UNSAFE.objectFieldOffset(field);
  }

  static Object staticBaseOf(Field field) {
    return UNSAFE.staticFieldBase(field);
  }

  /** By reflection, because the result is an {@code int} in Java 17 and a {@code long} in 25. */
  static long firstElementOffset(Class<?> arrayType) {
    try {
      Object offset =
          Unsafe.class.getMethod("arrayBaseOffset", Class.class).invoke(UNSAFE, arrayType);
      return ((Number) offset).longValue();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Unsafe.arrayBaseOffset", e);
    }
  }

  static int sizeOf(char kind) {
    return switch (kind) {
      case 'Z', 'B' -> 1;
      case 'C', 'S' -> 2;
      case 'I', 'F' -> 4;
      case 'J', 'D' -> 8;
      default -> Unsafe.ARRAY_OBJECT_INDEX_SCALE;
    };
  }

  /** The bits that a load would return after a store of {@code bits}. */
  static long narrow(long bits, char kind) {
    return switch (kind) {
      case 'Z' -> bits & 1;
      case 'B' -> (byte) bits;
      case 'C' -> (char) bits;
      case 'S' -> (short) bits;
      case 'I', 'F' -> (int) bits;
      default -> bits;
    };
  }

  static @Nullable Object loadRef(Object target, long offset) {
    return UNSAFE.getReference(target, offset);
  }

  static @Nullable Object acquireRef(Object target, long offset) {
    return UNSAFE.getReferenceAcquire(target, offset);
  }

  static int acquireInt(Object target, long offset) {
    return UNSAFE.getIntAcquire(target, offset);
  }

  static int acquireFlag(Object target, long offset) {
    return UNSAFE.getBooleanAcquire(target, offset) ? 1 : 0;
  }

  static long loadBits(Object target, long offset, char kind) {
    if (kind == 'I') {
      return UNSAFE.getInt(target, offset);
    } else if (kind == 'J') {
      return UNSAFE.getLong(target, offset);
    } else if (kind == 'Z') {
      return UNSAFE.getBoolean(target, offset) ? 1 : 0;
    } else if (kind == 'D') {
      return Double.doubleToRawLongBits(UNSAFE.getDouble(target, offset));
    } else if (kind == 'F') {
      return Float.floatToRawIntBits(UNSAFE.getFloat(target, offset));
    } else if (kind == 'B') {
      return UNSAFE.getByte(target, offset);
    } else {
      return kind == 'C' ? UNSAFE.getChar(target, offset) : UNSAFE.getShort(target, offset);
    }
  }
}
