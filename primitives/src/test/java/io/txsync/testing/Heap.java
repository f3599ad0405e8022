package io.txsync.testing;

/** Fills the heap of a child JVM. */
public final class Heap {
  /** Set to null to free the heap, which takes no call that would have to be linked. */
  public static Object[] filling;

  private Heap() {}

  /** Returns the error of the smallest allocation that failed. */
  public static OutOfMemoryError fill() {
    for (int length = 1 << 16; ; length /= 2) {
      try {
        while (true) {
          Object[] block = new Object[length];
          block[0] = filling;
          filling = block;
        }
      } catch (OutOfMemoryError full) {
        if (length == 1) {
          return full;
        }
      }
    }
  }
}
