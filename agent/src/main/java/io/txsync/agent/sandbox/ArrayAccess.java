package io.txsync.agent.sandbox;

import io.txsync.agent.sandbox.StoreBuffer.Store;
import java.lang.reflect.Array;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A scout's access to arrays. The loads are ordinary Java, so the JVM checks them. */
public final class ArrayAccess {
  /** A copy longer than this would fill the store buffer, so its lines are only touched. */
  private static final int MAX_BUFFERED_COPY = 32;

  private static final int LINE_BYTES = 64;
  private static final int HEADER_BYTES = 16;

  private ArrayAccess() {}

  /** Loads a primitive element. Kind {@code B} covers booleans, as {@code baload} does. */
  public static long getBits(Object array, int index, char kind, Run run) {
    long bits = load(array, index, kind);
    run.sink += bits;
    Store store = run.find(array, index, key(index));
    return store == null ? bits : store.bits;
  }

  /** Loads a reference element. */
  public static @Nullable Object getRef(Object array, int index, Run run) {
    Object ref = ((Object[]) array)[index];
    run.sink += ref == null ? 0 : 1;
    Store store = run.find(array, index, key(index));
    return store == null ? ref : store.ref;
  }

  /** Buffers a store to a primitive element, and loads the line that the real store will need. */
  public static void putBits(Object array, int index, long bits, char kind, Run run) {
    run.sink += load(array, index, kind);
    run.put(array, index, key(index), bits, null);
  }

  /** Buffers a store to a reference element, and loads its line. */
  public static void putRef(Object array, int index, @Nullable Object ref, Run run) {
    run.sink += ((Object[]) array)[index] == null ? 0 : 1;
    run.put(array, index, key(index), 0, ref);
  }

  /** The length of an array of any type. */
  public static int length(Object array) {
    return array instanceof Object[] references ? references.length : Array.getLength(array);
  }

  /** Makes an array, if the budget allows. Initializes no class. */
  public static Object allocate(int length, Class<?> component, Run run) {
    if (length < 0) {
      throw run.fail(Endings.THROW);
    }
    run.allocate(HEADER_BYTES + (long) length * Memory.sizeOf(Memory.kindOf(component)));
    Object array = Array.newInstance(component, length);
    run.newestArray = array;
    return array;
  }

  /** {@code System.arraycopy}, as far as a scout needs it. */
  static void copy(Object from, int fromIndex, Object to, int toIndex, int length, Run run) {
    char kind = kindOfElements(from);
    Objects.checkFromIndexSize(fromIndex, length, length(from));
    Objects.checkFromIndexSize(toIndex, length, length(to));
    if (kindOfElements(to) != kind) {
      throw run.fail(Endings.THROW);
    }
    // A collection that grows copies into a new array. That copy is real, and needs no buffer.
    boolean isReal = to == run.newestArray;
    if (length > MAX_BUFFERED_COPY) {
      int stride = LINE_BYTES / Memory.sizeOf(kind);
      for (long i = 0; i < length && !run.endsAtStep(); i += stride) {
        touch(from, fromIndex + (int) i, kind, run);
        touch(to, toIndex + (int) i, kind, run);
      }
      if (!isReal || run.hasEnded()) {
        return;
      }
    }
    boolean backwards = from == to && fromIndex < toIndex;
    for (int done = 0; done < length; done++) {
      int i = backwards ? length - 1 - done : done;
      if (!isReal || isBuffered(from, fromIndex + i, run) || isBuffered(to, toIndex + i, run)) {
        copyElement(from, fromIndex + i, to, toIndex + i, kind, run);
      }
    }
    if (isReal) {
      System.arraycopy(from, fromIndex, to, toIndex, length);
    }
  }

  static boolean isBuffered(Object array, int index, Run run) {
    return run.find(array, index, key(index)) != null;
  }

  static char kindOfElements(Object array) {
    return array instanceof Object[]
        ? Memory.REFERENCE
        : Memory.kindOf(array.getClass().getComponentType());
  }

  private static void copyElement(
      Object from, int fromIndex, Object to, int toIndex, char kind, Run run) {
    if (kind == Memory.REFERENCE) {
      putRef(to, toIndex, getRef(from, fromIndex, run), run);
    } else {
      putBits(to, toIndex, getBits(from, fromIndex, kind, run), kind, run);
    }
  }

  private static void touch(Object array, int index, char kind, Run run) {
    if (kind == Memory.REFERENCE) {
      getRef(array, index, run);
    } else {
      getBits(array, index, kind, run);
    }
  }

  private static long load(Object array, int index, char kind) {
    if (kind == 'I') {
      return ((int[]) array)[index];
    } else if (kind == 'J') {
      return ((long[]) array)[index];
    } else if (kind == 'D') {
      return Double.doubleToRawLongBits(((double[]) array)[index]);
    } else if (kind == 'F') {
      return Float.floatToRawIntBits(((float[]) array)[index]);
    } else if (kind == 'C') {
      return ((char[]) array)[index];
    } else if (kind == 'S') {
      return ((short[]) array)[index];
    } else if (array instanceof boolean[] booleans) {
      return booleans[index] ? 1 : 0;
    } else {
      return ((byte[]) array)[index];
    }
  }

  private static int key(int index) {
    return index & (StoreBuffer.KEYS - 1);
  }
}
