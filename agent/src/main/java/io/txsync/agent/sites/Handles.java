package io.txsync.agent.sites;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;

/** Method handles on this package's own code. */
final class Handles {
  /** {@code (Object)boolean}, and false. */
  static final MethodHandle NEVER = MethodHandles.empty(methodType(boolean.class, Object.class));

  private Handles() {}

  /** The one method of that name, which must not be private. */
  static MethodHandle of(Class<?> owner, String name) {
    try {
      for (Method method : owner.getDeclaredMethods()) {
        if (method.getName().equals(name) && !method.isBridge()) {
          return MethodHandles.lookup().unreflect(method);
        }
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError(owner.getName() + "." + name, e);
    }
    throw new LinkageError(owner.getName() + "." + name);
  }

  /** The same handle, with {@code Object} for each reference type. */
  static MethodHandle erased(MethodHandle handle) {
    return handle.asType(handle.type().erase());
  }
}
