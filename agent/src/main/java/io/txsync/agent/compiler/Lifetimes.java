package io.txsync.agent.compiler;

import org.jspecify.annotations.Nullable;

/** Which classes may be cached where, if no class loader is to be kept alive by it. */
public final class Lifetimes {
  private Lifetimes() {}

  /** Whether the loader of {@code type} lives at least as long as {@code home} anyway. */
  public static boolean outlives(Class<?> type, Class<?> home) {
    ClassLoader loader = type.getClassLoader();
    return loader == null
        || isOrIsAbove(loader, ClassLoader.getSystemClassLoader())
        || isOrIsAbove(loader, home.getClassLoader());
  }

  private static boolean isOrIsAbove(ClassLoader wanted, @Nullable ClassLoader start) {
    ClassLoader loader = start;
    while (loader != null && loader != wanted) {
      loader = loader.getParent();
    }
    return loader != null;
  }
}
