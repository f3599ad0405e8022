package io.txsync.collections;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the parts of a collection from a stream, and checks them. */
final class Serials {
  private Serials() {}

  /**
   * As {@link ObjectInputStream#defaultReadObject}, but with no unchecked exception for a wrong
   * class.
   */
  static void readFields(ObjectInputStream in) throws IOException, ClassNotFoundException {
    try {
      StreamReader.of(in).readFields();
    } catch (ClassCastException cause) {
      throw invalid("A field has the wrong class", cause);
    }
  }

  /** Reads keys and values into {@code map}, up to the null that ends them. */
  @SuppressWarnings("unchecked") // as with any collection, the stream's types cannot be checked
  static <K, V> void readEntries(ObjectInputStream in, Map<K, V> map)
      throws IOException, ClassNotFoundException {
    StreamReader reader = StreamReader.of(in);
    for (Object read = reader.readObject(); read != null; read = reader.readObject()) {
      K key = (K) read;
      V value = (V) reader.readObject();
      if (value == null) {
        throw new InvalidObjectException("A key has no value");
      }
      try {
        map.put(key, value);
      } catch (RuntimeException premature) {
        // A key that refers to this map may still lack its fields. If it fails for another reason,
        // it fails again when the whole graph has been read. That is before others' validations.
        in.registerValidation(() -> putAtLast(map, key, value), Integer.MAX_VALUE);
      }
    }
  }

  private static <K, V> void putAtLast(Map<K, V> map, K key, V value)
      throws InvalidObjectException {
    try {
      map.put(key, value);
    } catch (ClassCastException cause) {
      throw invalid("A key cannot be compared", cause);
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
