package io.txsync.internal;

import java.lang.invoke.MethodHandles;

/**
 * Brings a stack overflow forward, from a step that must not fail to one that still may.
 *
 * <p>A check is a recursion with few, large frames. A compiled frame is as large as its method's
 * most demanding path needs, and only the last call takes that path: it keeps 32 words over a call.
 * The JIT cannot leave those out, since the call might change what they were loaded from. That path
 * also makes the method too long to be inlined into itself, which would merge its frames.
 */
public final class StackRoom {
  /** About 4 KB in compiled code: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 16;

  /** About 16 KB in compiled code. Interpreted, it is some 40 KB, which a stack of 256 KB has. */
  private static final int MANY_FRAMES = 4 * FRAMES;

  /** About 550 bytes: three times the interpreter's frame for a method with a dozen variables. */
  private static final int FRAMES_PER_CALL = 2;

  private static final long[] WORDS = new long[32];

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
  }

  /**
   * As {@link #require}, with room to load classes and walk the stack, or for another {@code
   * require} a dozen calls further down. That one may have been deoptimized meanwhile, and then
   * takes up to three times the room.
   */
  public static void requireMuch() {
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

  private static long descend(int frames) {
    if (frames != 0) {
      return frames < 0 ? 0 : descend(frames - 1);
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
    long w12 = WORDS[12];
    long w13 = WORDS[13];
    long w14 = WORDS[14];
    long w15 = WORDS[15];
    long w16 = WORDS[16];
    long w17 = WORDS[17];
    long w18 = WORDS[18];
    long w19 = WORDS[19];
    long w20 = WORDS[20];
    long w21 = WORDS[21];
    long w22 = WORDS[22];
    long w23 = WORDS[23];
    long w24 = WORDS[24];
    long w25 = WORDS[25];
    long w26 = WORDS[26];
    long w27 = WORDS[27];
    long w28 = WORDS[28];
    long w29 = WORDS[29];
    long w30 = WORDS[30];
    long w31 = WORDS[31];
    long sum = descend(-1);
    // The operators alternate, or the words could be combined before the call.
    sum = (((((((sum + w0) ^ w1) + w2) ^ w3) + w4) ^ w5) + w6) ^ w7;
    sum = (((((((sum + w8) ^ w9) + w10) ^ w11) + w12) ^ w13) + w14) ^ w15;
    sum = (((((((sum + w16) ^ w17) + w18) ^ w19) + w20) ^ w21) + w22) ^ w23;
    sum = (((((((sum + w24) ^ w25) + w26) ^ w27) + w28) ^ w29) + w30) ^ w31;
    return sum;
  }
}
