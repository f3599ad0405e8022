package io.txsync.stm.runtime;

import io.txsync.stm.engine.Location;
import io.txsync.stm.engine.Modes;
import io.txsync.stm.log.ValueLog;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Lets a simulator see every access to a cell in the process, as a cache sees the bus. While one is
 * listening, single accesses run as transactions, so only {@link Transaction} has to report.
 */
public abstract class AccessListener {
  private static final AtomicReference<@Nullable AccessListener> CURRENT = new AtomicReference<>();

  /** For simulators. */
  protected AccessListener() {}

  /**
   * Told of a read before it is made, and of a write once it has been committed, on the thread that
   * makes it. It must not touch a cell.
   */
  protected abstract void onAccess(Location location, int index, boolean isWrite);

  /** Reports to {@code listener} from now on, or to nobody, and returns the one before. */
  public static synchronized @Nullable AccessListener install(@Nullable AccessListener listener) {
    AccessListener earlier = CURRENT.getAndSet(listener);
    if (earlier == null && listener != null) {
      Modes.enter(Modes.LISTENER);
    } else if (earlier != null && listener == null) {
      Modes.leave(Modes.LISTENER);
    }
    return earlier;
  }

  static void reportRead(Location location, int index) {
    AccessListener listener = CURRENT.get();
    if (listener != null) {
      listener.onAccess(location, index, false);
    }
  }

  static void reportWrites(ValueLog writes) {
    AccessListener listener = CURRENT.get();
    for (int i = 0; listener != null && i < writes.size(); i++) {
      listener.onAccess(writes.locationAt(i), writes.indexAt(i), true);
    }
  }
}
