package io.txsync.internal;

import java.lang.invoke.MethodHandles;

/**
 * Brings a stack overflow forward, from a step that must not fail to one that still may.
 *
 * <p>A check is a recursion, whose cost is in its calls. So it uses few frames, and large ones. A
 * compiled frame has room for the arguments of every call in its method, whether or not it makes
 * that call, and only the last frame pays for storing them.
 */
public final class StackRoom {
  /** At least 4 KB, compiled or not: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 56;

  /**
   * At least 24 KB. In the interpreter's frames, which are the largest, it still fits a stack of
   * 256 KB.
   */
  private static final int MANY_FRAMES = 312;

  /** One more than the JIT inlines of a recursion, so that a real call remains. */
  private static final int WIDE_CALLS = 3;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
  }

  /** As {@link #require}, with room for another {@code require} a dozen calls further down. */
  public static void requireNested() {
    descend(2 * FRAMES);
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

  /**
   * The unused locals make an interpreted frame as large as C1's. Short of a deoptimization, frames
   * then only shrink as the JIT goes on, so a check that has passed still covers a smaller one that
   * comes after a wait.
   */
  @SuppressWarnings({"UnusedVariable", "MultiVariableDeclaration"})
  private static void descend(int frames) {
    long w1, w2, w3, w4, w5, w6, w7, w8, w9, w10, w11, w12, w13, w14, w15;
    if (frames > 0) {
      descend(frames - 1);
    } else {
      callWide(WIDE_CALLS, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }
  }

  /** Java 17's C2 does not compile a method with many more parameters than this. */
  @SuppressWarnings("UnusedVariable")
  private static void callWide(
      int calls,
      int a1,
      int a2,
      int a3,
      int a4,
      int a5,
      int a6,
      int a7,
      int a8,
      int a9,
      int a10,
      int a11,
      int a12,
      int a13,
      int a14,
      int a15,
      int a16,
      int a17,
      int a18,
      int a19,
      int a20,
      int a21,
      int a22,
      int a23) {
    if (calls > 1) {
      callWide(calls - 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }
  }
}
