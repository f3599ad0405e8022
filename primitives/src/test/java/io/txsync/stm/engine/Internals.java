package io.txsync.stm.engine;

/** Lets a test keep a descriptor alive, so that its collection cannot hide what it retains. */
public final class Internals {
  private Internals() {}

  public static Object descriptorOfThisThread() {
    return Descriptors.own();
  }
}
