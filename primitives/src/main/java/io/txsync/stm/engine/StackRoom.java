package io.txsync.stm.engine;

/** Brings a stack overflow forward, from a step that must not fail to one that still may. */
public final class StackRoom {
  /** At least 4 KB in compiled code: twice what the interpreter needs to lock and unpark. */
  private static final int FRAMES = 256;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} unless there is room for a few calls of the JDK. */
  public static void require() {
    descend(FRAMES);
  }

  private static void descend(int frames) {
    if (frames > 0) {
      descend(frames - 1);
    }
  }
}
