package io.txsync.internal;

import java.lang.invoke.MethodHandles;

/**
 * Brings a stack overflow forward, from a step that must not fail to one that still may.
 *
 * <p>A check is a recursion. A processor predicts only some thirty returns, and each further one
 * costs several nanoseconds, so the frames are few and large. Each keeps twelve words over its
 * call. The JIT cannot leave those out, since the call might change what they were loaded from.
 */
public final class StackRoom {
  /** About 4 KB in compiled code: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 44;

  /** About 16 KB in compiled code. Interpreted, it is some 45 KB, which a stack of 256 KB has. */
  private static final int MANY_FRAMES = 4 * FRAMES;

  private static final long[] WORDS = new long[12];

  /** About 350 bytes: twice the interpreter's frame for a method with a dozen variables. */
  private static final int FRAMES_PER_CALL = 4;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
  }

  /**
   * As {@link #require}, with room for another {@code require} a dozen calls further down. That one
   * may have been deoptimized meanwhile, and then takes up to three times the room.
   */
  public static void requireNested() {
    descend(MANY_FRAMES);
  }

  /** As {@link #require}, below a recursion that is {@code depth} calls deep. */
  public static void requireBelow(int depth) {
    descend(FRAMES + depth * FRAMES_PER_CALL);
  }

  /**
   * Initializes classes now that a slow path may have no stack to, which would leave them unusable.
   */
  public static void initialize(MethodHandles.Lookup lookup, Class<?>... types) {
    for (Class<?> type : types) {
      try {
        lookup.ensureInitialized(type);
      } catch (IllegalAccessException e) {
        throw new LinkageError("cannot initialize " + type, e);
      }
    }
  }

  /** As {@link #require}, with room to load classes and walk the stack. */
  public static void requireMuch() {
    descend(MANY_FRAMES);
  }

  private static long descend(int frames) {
    if (frames == 0) {
      return 0;
    }
    long w0 = WORDS[0];
    long w1 = WORDS[1];
    long w2 = WORDS[2];
    long w3 = WORDS[3];
    long w4 = WORDS[4];
    long w5 = WORDS[5];
    long w6 = WORDS[6];
    long w7 = WORDS[7];
    long w8 = WORDS[8];
    long w9 = WORDS[9];
    long w10 = WORDS[10];
    long w11 = WORDS[11];
    // The operators alternate, or the words could be combined before the call.
    w0 = (((((descend(frames - 1) + w0) ^ w1) + w2) ^ w3) + w4) ^ w5;
    return (((((w0 + w6) ^ w7) + w8) ^ w9) + w10) ^ w11;
  }
}
