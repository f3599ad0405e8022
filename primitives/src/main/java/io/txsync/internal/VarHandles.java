package io.txsync.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Field look-up for static initializers. */
public final class VarHandles {
  private VarHandles() {}

  /** Returns a handle on an instance field of the class that made {@code lookup}. */
  public static VarHandle field(MethodHandles.Lookup lookup, String name, Class<?> type) {
    return field(lookup, lookup.lookupClass(), name, type);
  }

  /** Returns a handle on an instance field of {@code owner}. */
  public static VarHandle field(
      MethodHandles.Lookup lookup, Class<?> owner, String name, Class<?> type) {
    try {
      return lookup.findVarHandle(owner, name, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no field " + name + " in " + owner, e);
    }
  }
}
