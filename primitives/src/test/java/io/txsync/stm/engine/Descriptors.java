package io.txsync.stm.engine;

/** Lets a test keep a descriptor alive, so that its collection cannot hide what it retains. */
public final class Descriptors {
  private Descriptors() {}

  public static Object ofThisThread() {
    return Transactions.descriptor();
  }
}
