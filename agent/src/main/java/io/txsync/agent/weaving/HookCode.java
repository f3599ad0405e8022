package io.txsync.agent.weaving;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Hashtable;
import java.util.Vector;
import java.util.function.Function;
import jdk.internal.misc.Unsafe;
import org.jspecify.annotations.Nullable;

/**
 * All that rewritten code calls. {@link Hook} defines it under another name in {@code java.lang},
 * so it may use nothing outside {@code java.base}, and has no lambda or nested class.
 */
public final class HookCode {
  private static final Unsafe UNSAFE = Unsafe.getUnsafe();

  /** The low bits of an object's first word, in every form of HotSpot's locking. */
  private static final long LOCK_BITS = 0b11;

  private static final long INFLATED = 0b10;

  private static final Class<?> MAP = jdkClass("java.util.Collections$SynchronizedMap");
  private static final Class<?> COLLECTION =
      jdkClass("java.util.Collections$SynchronizedCollection");

  @SuppressWarnings("NullAway.Init") // set before any class is rewritten
  private static volatile Function<Object[], Object> linker;

  private HookCode() {}

  /** The bootstrap method of every site. */
  public static Object link(
      MethodHandles.Lookup caller, String name, MethodType type, Object... constants) {
    return linker.apply(new Object[] {caller, name, type, constants});
  }

  /** Whether a thread has lately waited for the object's monitor, or on it. */
  public static boolean isContended(@Nullable Object monitor) {
    return monitor != null && (UNSAFE.getLong(monitor, 0L) & LOCK_BITS) == INFLATED;
  }

  /** The class comes first, so that the JIT drops the test where it knows of another. */
  public static boolean isContendedMap(@Nullable Object map) {
    return (map instanceof Hashtable || MAP.isInstance(map)) && isContended(map);
  }

  /** As {@link #isContendedMap}. */
  public static boolean isContendedCollection(@Nullable Object collection) {
    return (collection instanceof Vector || COLLECTION.isInstance(collection))
        && isContended(collection);
  }

  private static Class<?> jdkClass(String name) {
    try {
      return Class.forName(name, false, null);
    } catch (ClassNotFoundException e) {
      throw new LinkageError(name, e);
    }
  }
}
