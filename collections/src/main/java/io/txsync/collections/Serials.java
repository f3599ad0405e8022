package io.txsync.collections;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import org.jspecify.annotations.Nullable;

/** Checks on what has been read from a stream. */
final class Serials {
  private Serials() {}

  /**
   * As {@link ObjectInputStream#defaultReadObject}, but with no unchecked exception for a wrong
   * class.
   */
  static void readFields(ObjectInputStream in) throws IOException, ClassNotFoundException {
    try {
      in.defaultReadObject();
    } catch (ClassCastException cause) {
      throw invalid("A field has the wrong class", cause);
    }
  }

  static InvalidObjectException invalid(String reason, Throwable cause) {
    InvalidObjectException invalid = new InvalidObjectException(reason);
    invalid.initCause(cause);
    return invalid;
  }

  static void require(@Nullable Object field, String name) throws InvalidObjectException {
    if (field == null) {
      throw new InvalidObjectException("The stream lacks the " + name);
    }
  }

  static InvalidObjectException proxyRequired() {
    return new InvalidObjectException("A collection's storage is read only through its proxy");
  }
}
