package io.txsync.agent.sandbox;

import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for {@code Unsafe}'s accesses, on which the atomics and the concurrent collections are
 * built. The offset may have been computed from torn state, so it counts only if it names a field
 * of the right kind, or lies inside an array. Native memory is never touched.
 */
public final class RawAccess {
  private RawAccess() {}

  /** Loads a primitive. */
  public static long getBits(Run run, Object target, long offset, char kind) {
    Layout layout = layoutOf(target, run);
    if (!target.getClass().isArray()) {
      return FieldAccess.getBits(target, layout.fieldAt(offset, kind, run), run);
    }
    char elementKind = ArrayAccess.kindOfElements(target);
    if (elementKind == kind || elementKind == Memory.REFERENCE) {
      return ArrayAccess.getBits(target, indexAt(layout, target, offset, kind, run), kind, run);
    }
    // Several elements at once, as Arrays.equals reads them.
    long start = startOfSpan(layout, target, offset, kind, run);
    return withStores(Memory.loadBits(target, offset, kind), target, start, kind, run);
  }

  /** Loads a reference. */
  public static @Nullable Object getRef(Run run, Object target, long offset) {
    Layout layout = layoutOf(target, run);
    return target.getClass().isArray()
        ? ArrayAccess.getRef(target, indexAt(layout, target, offset, Memory.REFERENCE, run), run)
        : FieldAccess.getRef(target, layout.fieldAt(offset, Memory.REFERENCE, run), run);
  }

  /** Buffers the store of a primitive. */
  public static void putBits(Run run, Object target, long offset, long bits, char kind) {
    Layout layout = layoutOf(target, run);
    if (!target.getClass().isArray()) {
      FieldAccess.putBits(target, bits, layout.fieldAt(offset, kind, run), run);
      return;
    }
    char elementKind = ArrayAccess.kindOfElements(target);
    if (elementKind != 'B' || kind == 'B') {
      ArrayAccess.putBits(target, indexAt(layout, target, offset, kind, run), bits, kind, run);
      return;
    }
    // Several bytes at once, as strings write their characters.
    int start = (int) startOfSpan(layout, target, offset, kind, run);
    int count = Memory.sizeOf(kind);
    for (int i = 0; i < count; i++) {
      ArrayAccess.putBits(
          target, start + i, (byte) (bits >> (placeOf(i, count) * Byte.SIZE)), 'B', run);
    }
  }

  /** Buffers the store of a reference. */
  public static void putRef(Run run, Object target, long offset, @Nullable Object ref) {
    Layout layout = layoutOf(target, run);
    if (target.getClass().isArray()) {
      ArrayAccess.putRef(target, indexAt(layout, target, offset, Memory.REFERENCE, run), ref, run);
    } else {
      FieldAccess.putRef(target, ref, layout.fieldAt(offset, Memory.REFERENCE, run), run);
    }
  }

  /** Compare-and-exchange of a primitive. */
  public static long exchangeBits(
      Run run, Object target, long offset, long expected, long bits, char kind) {
    long found = getBits(run, target, offset, kind);
    if (found == expected) {
      putBits(run, target, offset, bits, kind);
    }
    return found;
  }

  /** Compare-and-exchange of a reference. */
  public static @Nullable Object exchangeRef(
      Run run, Object target, long offset, @Nullable Object expected, @Nullable Object ref) {
    Object found = getRef(run, target, offset);
    if (found == expected) {
      putRef(run, target, offset, ref);
    }
    return found;
  }

  /** Compare-and-set of a primitive. */
  public static boolean swapBits(
      Run run, Object target, long offset, long expected, long bits, char kind) {
    return exchangeBits(run, target, offset, expected, bits, kind) == expected;
  }

  /** Compare-and-set of a reference. */
  public static boolean swapRef(
      Run run, Object target, long offset, @Nullable Object expected, @Nullable Object ref) {
    return exchangeRef(run, target, offset, expected, ref) == expected;
  }

  /**
   * Lays the buffered elements over {@code loaded}, which lay {@code start} bytes into an array.
   */
  private static long withStores(long loaded, Object array, long start, char kind, Run run) {
    char elementKind = ArrayAccess.kindOfElements(array);
    int elementSize = Memory.sizeOf(elementKind);
    int count = Memory.sizeOf(kind) / elementSize;
    long bits = loaded;
    for (int i = 0; i < count; i++) {
      int index = (int) (start / elementSize) + i;
      if (ArrayAccess.isBuffered(array, index, run)) {
        int shift = placeOf(i, count) * elementSize * Byte.SIZE;
        long mask = (-1L >>> (Long.SIZE - elementSize * Byte.SIZE)) << shift;
        long element = ArrayAccess.getBits(array, index, elementKind, run);
        bits = (bits & ~mask) | ((element << shift) & mask);
      }
    }
    return Memory.narrow(bits, kind);
  }

  /** The significance, in a word, of the element at {@code index} among its {@code count}. */
  private static int placeOf(int index, int count) {
    return ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN ? index : count - 1 - index;
  }

  /** How many bytes into an array of primitives a word starts. It must be aligned, and inside. */
  private static long startOfSpan(Layout layout, Object array, long offset, char kind, Run run) {
    long start = offset - layout.firstElementOffset();
    long bytes =
        (long) ArrayAccess.length(array) * Memory.sizeOf(ArrayAccess.kindOfElements(array));
    if (start < 0 || start > bytes - Memory.sizeOf(kind) || offset % Memory.sizeOf(kind) != 0) {
      throw run.fail(Endings.RAW_ACCESS);
    }
    return start;
  }

  private static Layout layoutOf(@Nullable Object target, Run run) {
    if (target == null) {
      throw run.fail(Endings.RAW_ACCESS);
    }
    return Layout.of(target, run);
  }

  /** The caller's array access checks the bounds of the result. */
  private static int indexAt(Layout layout, Object array, long offset, char kind, Run run) {
    long start = offset - layout.firstElementOffset();
    long index = start / Memory.sizeOf(kind);
    if (ArrayAccess.kindOfElements(array) != kind
        || index * Memory.sizeOf(kind) != start
        || index != (int) index) {
      throw run.fail(Endings.RAW_ACCESS);
    }
    return (int) index;
  }
}
