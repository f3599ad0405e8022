package io.txsync.stm.engine;

import org.jspecify.annotations.Nullable;

/**
 * Lets a simulator see every access to a cell in the process, as a cache sees the bus. While one is
 * listening, single accesses run as transactions, so only {@link Transaction} has to report.
 */
public final class Snoop {
  /** Told of a read before it is made, and of a write once it has been committed. */
  @FunctionalInterface
  public interface Listener {
    /** Called on the thread that makes the access. It must not touch a cell. */
    void onAccess(Location location, int index, boolean isWrite);
  }

  private static volatile @Nullable Listener listener;

  private Snoop() {}

  /** Reports to {@code newListener} from now on. */
  public static void listen(Listener newListener) {
    listener = newListener;
  }

  static boolean isOn() {
    return listener != null;
  }

  static void reportRead(Location location, int index) {
    Listener current = listener;
    if (current != null) {
      current.onAccess(location, index, false);
    }
  }

  static void reportWrites(ValueLog writes) {
    Listener current = listener;
    if (current != null) {
      for (int i = 0; i < writes.size(); i++) {
        current.onAccess(writes.locationAt(i), writes.indexAt(i), true);
      }
    }
  }
}
