package io.txsync.internal;

/** Brings a stack overflow forward, from a step that must not fail to one that still may. */
public final class StackRoom {
  /** At least 4 KB in compiled code: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 256;

  /**
   * At least 16 KB in compiled code. Interpreted, twice as many would not fit a stack of 256 KB.
   */
  private static final int MANY_FRAMES = 1024;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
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
