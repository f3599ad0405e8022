package io.txsync.stm.engine;

import io.txsync.internal.spi.ProgramData;
import org.jspecify.annotations.Nullable;

/**
 * Plain writes of several words, for {@link Engine#tryWrite}. None makes a call, so the stack
 * overflows before its first store or not at all. That one call fits says nothing of the next: the
 * JVM may go back to interpreting in between, with larger frames.
 */
public final class MultiWordStores {
  private MultiWordStores() {}

  /** Sets an element of an array, and the count of its stripe. */
  @ProgramData
  public static void replace(
      Location.OfRefs array, int index, @Nullable Object ref, Stripe stripe, int countChange) {
    array.values[index] = ref;
    stripe.value += countChange;
  }

  /** Puts a node between two others, of which link 0 leads back and link 1 on, and counts it. */
  @ProgramData
  public static void link(
      Location.OfNode before, Location.OfNode node, Location.OfNode after, Location.OfBits count) {
    before.second = node;
    after.first = node;
    count.value++;
  }

  /**
   * The reverse of {@link #link}. It also clears the node's third word, and points its link {@code
   * loop} at itself.
   */
  @ProgramData
  public static void unlink(
      Location.OfNode before,
      Location.OfNode node,
      Location.OfNode after,
      Location.OfBits count,
      int loop) {
    before.second = after;
    after.first = before;
    if (loop == 0) {
      node.first = node;
    } else {
      node.second = node;
    }
    node.third = null;
    count.value--;
  }

  /**
   * Points a range of a table at its successor, which is twice as long, and changes some counts.
   *
   * @param halves the contents of that range in the successor's lower half, then in its upper half
   */
  @ProgramData
  public static void forward(
      Location.OfRefs table,
      Location.OfRefs successor,
      int from,
      @Nullable Object[] halves,
      Location.OfBits[] counts,
      long[] countChanges) {
    for (int i = 0; i < counts.length; i++) {
      counts[i].value += countChanges[i];
    }
    int length = halves.length / 2;
    for (int i = 0; i < length; i++) {
      successor.values[from + i] = halves[i];
      successor.values[from + i + table.values.length] = halves[length + i];
      table.values[from + i] = successor;
    }
  }
}
