package io.txsync.collections;

import java.io.InvalidObjectException;
import org.jspecify.annotations.Nullable;

/** Checks on what has been read from a stream. */
final class Serials {
  private Serials() {}

  static void require(@Nullable Object field, String name) throws InvalidObjectException {
    if (field == null) {
      throw new InvalidObjectException("The stream lacks the " + name);
    }
  }

  static InvalidObjectException proxyRequired() {
    return new InvalidObjectException("A collection's storage is read only through its proxy");
  }
}
