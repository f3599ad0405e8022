package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * The protocols of attempts that ran out of stack before they could end, and may still hold locks.
 * Their threads may be about to die, so whoever finds something in its way ends them.
 */
final class Stranded {
  /** A monitor, because taking one needs no stack. It is held for two assignments. */
  static final Object MONITOR = new Object();

  static volatile @Nullable Protocol first;

  private Stranded() {}

  /** Ends them all. One load if there are none. */
  static void release() {
    while (first != null) {
      StackRoom.require();
      Protocol protocol = take();
      if (protocol != null) {
        protocol.end(null);
      }
    }
  }

  private static @Nullable Protocol take() {
    synchronized (MONITOR) {
      Protocol protocol = first;
      if (protocol != null) {
        first = protocol.nextStranded;
      }
      return protocol;
    }
  }
}
