package io.txsync.internal;

import java.lang.invoke.MethodHandles;

/** Brings a stack overflow forward, from a step that must not fail to one that still may. */
public final class StackRoom {
  /** At least 4 KB in compiled code: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 256;

  /**
   * At least 16 KB in compiled code. Interpreted, twice as many would not fit a stack of 256 KB.
   */
  private static final int MANY_FRAMES = 1024;

  /** At least 384 bytes: twice the interpreter's frame for a method with a dozen variables. */
  private static final int FRAMES_PER_CALL = 24;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
  }

  /** As {@link #require}, with room for another {@code require} a dozen calls further down. */
  public static void requireNested() {
    descend(2 * FRAMES);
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

  private static void descend(int frames) {
    if (frames > 0) {
      descend(frames - 1);
    }
  }
}
