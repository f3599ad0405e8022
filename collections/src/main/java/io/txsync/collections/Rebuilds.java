package io.txsync.collections;

import io.txsync.stm.Stm;
import io.txsync.stm.parts.Reservations;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Replaces a map's storage by a copy, where making the copy runs the caller's function. */
final class Rebuilds {
  /** Rolls the making of the copy back. */
  private static final class MapWritten extends RuntimeException {
    private static final long serialVersionUID = 1;

    MapWritten() {
      super(null, null, false, false);
    }
  }

  private Rebuilds() {}

  /**
   * In a transaction, makes a copy and installs it. The copy would lack what the function writes to
   * the map itself, so then this takes back all that the function did, and returns false.
   */
  static <T> boolean unlessMapIsWritten(Reservations map, Supplier<T> copy, Consumer<T> install) {
    try {
      Stm.atomic(
          () -> {
            Object mark = Reservations.mark();
            T made = copy.get();
            if (map.isWrittenSince(mark)) {
              throw new MapWritten();
            }
            install.accept(made);
          });
      return true;
    } catch (MapWritten written) {
      return false;
    }
  }
}
