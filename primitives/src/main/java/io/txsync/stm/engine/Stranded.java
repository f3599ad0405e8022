package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * The protocols of attempts that ran out of stack before they could end, and may still hold locks.
 * Their threads may be about to die, so whoever finds something in its way ends them.
 */
final class Stranded {
  /** A monitor, because taking one needs no stack. Nothing waits while holding it. */
  static final Object MONITOR = new Object();

  static volatile @Nullable Protocol first;

  private Stranded() {}

  /** Ends those that it can. One load if there are none. */
  static void release() {
    if (first != null) {
      StackRoom.require();
      for (Protocol protocol = takeReady(); protocol != null; protocol = takeReady()) {
        end(protocol);
      }
    }
  }

  private static void end(Protocol protocol) {
    try {
      protocol.end(null);
    } catch (StackOverflowError noRoom) {
      synchronized (MONITOR) {
        protocol.nextStranded = first;
        first = protocol;
      }
      throw noRoom;
    }
  }

  private static @Nullable Protocol takeReady() {
    synchronized (MONITOR) {
      Protocol previous = null;
      Protocol protocol = first;
      while (protocol != null && !protocol.canEndAtOnce()) {
        previous = protocol;
        protocol = protocol.nextStranded;
      }
      if (protocol != null && previous != null) {
        previous.nextStranded = protocol.nextStranded;
      } else if (protocol != null) {
        first = protocol.nextStranded;
      }
      return protocol;
    }
  }
}
