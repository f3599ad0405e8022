package io.txsync.htm.sim.machine.weaving;

import io.txsync.htm.sim.machine.hooks.Hooks;
import java.io.IOException;
import java.net.URL;
import java.util.Enumeration;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The class loader of one run. It shares the JDK and the simulator, and rewrites all the rest. */
public final class ProgramLoader extends ClassLoader {
  private static final String SIMULATOR = "io.txsync.htm.sim.machine.";

  /** Rewritten classes, by the loader of the originals. Guarded by itself. */
  private static final Map<ClassLoader, Map<String, byte[]>> REWRITTEN = new WeakHashMap<>();

  private final ClassLoader source;
  private final Map<String, byte[]> rewritten;

  /** Loads what {@code source} can. */
  public ProgramLoader(ClassLoader source) {
    super("simulated", getPlatformClassLoader());
    this.source = source;
    synchronized (REWRITTEN) {
      this.rewritten = REWRITTEN.computeIfAbsent(source, unused -> new ConcurrentHashMap<>());
    }
    Hooks.class.getModule().addExports(Hooks.class.getPackageName(), getUnnamedModule());
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      Class<?> original = Class.forName(name, false, source);
      if (isShared(original)) {
        return original;
      }
      byte[] bytes = rewritten.computeIfAbsent(name, unused -> Rewriter.rewrite(original));
      return defineClass(name, bytes, 0, bytes.length);
    }
  }

  @Override
  protected @Nullable URL findResource(String name) {
    return source.getResource(name);
  }

  @Override
  protected Enumeration<URL> findResources(String name) throws IOException {
    return source.getResources(name);
  }

  /** A test's program may be in the simulator's package, but comes from elsewhere. */
  private static boolean isShared(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null
        || loader == getPlatformClassLoader()
        || (type.getName().startsWith(SIMULATOR)
            && type.getProtectionDomain() == Hooks.class.getProtectionDomain());
  }
}
