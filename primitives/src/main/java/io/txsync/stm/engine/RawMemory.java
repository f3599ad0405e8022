package io.txsync.stm.engine;

import io.txsync.internal.spi.ProgramData;
import org.jspecify.annotations.Nullable;

/**
 * Unordered, unlogged access to cells, for engines in any package. {@link Location} cannot offer it
 * in public itself, because the cells would inherit it.
 *
 * <p>A method that writes several words makes no call between them, so the stack overflows before
 * its first store or not at all. That one call fits says nothing of the next: the JVM may go back
 * to interpreting in between, with larger frames.
 */
public final class RawMemory {
  /** 2^32 over the golden ratio. A product with it has neighbours far apart in its top bits. */
  public static final int SPREAD = 0x9E3779B9;

  private RawMemory() {}

  /** A racy read of a numeric word. */
  public static long loadBits(Location location, int index) {
    return location.loadBits(index);
  }

  /** A racy read of a reference word. */
  public static @Nullable Object loadRef(Location location, int index) {
    return location.loadRef(index);
  }

  /** Whether a racy read finds the given value. */
  public static boolean holds(Location location, int index, long bits, @Nullable Object ref) {
    return location.holds(index, bits, ref);
  }

  /** Racy reads of {@code count} references, from {@code from} on. */
  public static void loadRefs(Location.OfRefs array, int from, @Nullable Object[] into, int count) {
    System.arraycopy(array.values, from, into, 0, count);
  }

  /** The words of an array, for {@link #loadElement}. */
  public static @Nullable Object[] elementsOf(Location.OfRefs array) {
    return array.values;
  }

  /** As {@link #loadRef}, for a caller that has kept the {@link #elementsOf} an array. */
  @ProgramData
  public static @Nullable Object loadElement(@Nullable Object[] elements, int index) {
    return elements[index];
  }

  /** Stands for the address of a location. The top bits are the good ones. */
  public static int hashOf(Location location) {
    return hashOf(location, 0);
  }

  /** As {@link #hashOf(Location)}, for a word. */
  public static int hashOf(Location location, int index) {
    return (location.hash() + index) * SPREAD;
  }

  /** One of 64 bits, the same each time for a word, for a Bloom filter. */
  public static long filterBit(Location location, int index) {
    return 1L << (location.hash() + index);
  }

  /** The array that holds a location's words, or null if the location holds them itself. */
  public static @Nullable Object arrayOf(Location location) {
    if (location instanceof Location.OfRefs array) {
      return array.values;
    }
    if (location instanceof Location.OfLongs array) {
      return array.values;
    }
    return location instanceof Location.OfInts array ? array.values : null;
  }

  /** How far a word lies from the start of its location, in bytes, with compressed references. */
  public static long offsetOf(Location location, int index) {
    return (long) index * (location instanceof Location.OfLongs ? Long.BYTES : Integer.BYTES);
  }

  /** A plain write. */
  public static void store(Location location, int index, long bits, @Nullable Object ref) {
    Location.store(location, index, bits, ref, null);
  }

  /** A plain write of a node's reference, which the JIT reduces to one store. */
  @ProgramData
  public static void storeRef(Location.OfNode node, int index, @Nullable Object ref) {
    if (index == 0) {
      node.first = ref;
    } else if (index == 1) {
      node.second = ref;
    } else if (index == 2) {
      node.third = ref;
    } else {
      ((Location.OfWideNode) node).fourth = ref;
    }
  }

  /** Plain writes of a log's words. */
  public static void storeAll(LogEntry first) {
    if (first.isUsed()) {
      Location.store(first.location, first.index, first.bits, first.ref, first.next);
    }
  }

  /** Plain writes of an element, and of a count with {@code amount} added. */
  @ProgramData
  public static void storeAndAdd(
      @Nullable Object[] elements,
      int index,
      @Nullable Object ref,
      Location.OfBits count,
      long amount) {
    elements[index] = ref;
    count.value += amount;
  }

  /** The same for words 0, 1 and 2, each of any node. The last is left out if its node is null. */
  @ProgramData
  public static void storeAndAdd(
      Location.OfNode node0,
      @Nullable Object ref0,
      Location.OfNode node1,
      @Nullable Object ref1,
      Location.@Nullable OfNode node2,
      @Nullable Object ref2,
      Location.OfBits count,
      long amount) {
    node0.first = ref0;
    node1.second = ref1;
    if (node2 != null) {
      node2.third = ref2;
    }
    count.value += amount;
  }

  /** The same for several counts, and scattered elements. It skips each null in {@code refs}. */
  @ProgramData
  public static void storeAndAdd(
      Location.OfRefs array,
      int[] indexes,
      @Nullable Object[] refs,
      Location.OfBits[] counts,
      int[] amounts) {
    for (int i = 0; i < refs.length; i++) {
      if (refs[i] != null) {
        array.values[indexes[i]] = refs[i];
      }
    }
    for (int i = 0; i < counts.length; i++) {
      counts[i].value += amounts[i];
    }
  }

  /** The same for several counts, and a run of elements from an offset in each of some arrays. */
  @ProgramData
  public static void storeAndAdd(
      Location.OfRefs[] arrays,
      int[] offsets,
      @Nullable Object[][] runs,
      Location.OfBits[] counts,
      long[] amounts) {
    for (int run = 0; run < runs.length; run++) {
      for (int i = 0; i < runs[run].length; i++) {
        arrays[run].values[offsets[run] + i] = runs[run][i];
      }
    }
    for (int i = 0; i < counts.length; i++) {
      counts[i].value += amounts[i];
    }
  }
}
