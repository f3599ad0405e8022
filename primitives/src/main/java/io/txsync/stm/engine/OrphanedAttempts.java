package io.txsync.stm.engine;

import io.txsync.internal.StackRoom;
import org.jspecify.annotations.Nullable;

/**
 * The protocols of attempts that ran out of stack before they could end, and may still hold locks.
 * Their threads may be about to die, so whoever finds something in its way ends them.
 */
public final class OrphanedAttempts {
  /**
   * A monitor, because taking one needs no call. Nothing waits while holding it.
   *
   * <p>The interpreter checks the stack just after it has taken a monitor, and may find it full in
   * a frame that was compiled a moment ago. So a thread that is short of stack adds to the list in
   * a {@code finally}, whose {@code try} begins the synchronized block.
   */
  public static final Object MONITOR = new Object();

  /** The head of the list. It is a bare field, since whoever adds to it cannot make a call. */
  @SuppressWarnings("NonFinalStaticField")
  public static volatile @Nullable Protocol first;

  private OrphanedAttempts() {}

  /** Ends those that it can. One load if there are none. */
  public static void release() {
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
        protocol.nextOrphan = first;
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
        protocol = protocol.nextOrphan;
      }
      if (protocol != null && previous != null) {
        previous.nextOrphan = protocol.nextOrphan;
      } else if (protocol != null) {
        first = protocol.nextOrphan;
      }
      return protocol;
    }
  }
}
