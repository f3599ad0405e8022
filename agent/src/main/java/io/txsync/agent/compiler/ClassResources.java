package io.txsync.agent.compiler;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import org.jspecify.annotations.Nullable;

/** Opens class files so that the program cannot tell. */
public final class ClassResources {
  private ClassResources() {}

  /** Returns null if the loader has no such file. */
  public static @Nullable InputStream open(ClassLoader loader, String internalName)
      throws IOException {
    String name = internalName.concat(".class");
    URL url = loader instanceof URLClassLoader ? loader.getResource(name) : null;
    if (url == null) {
      return loader.getResourceAsStream(name);
    }
    // Such a loader would close the JVM's shared copy of the jar with itself, under other readers.
    URLConnection connection = url.openConnection();
    connection.setUseCaches(false);
    return connection.getInputStream();
  }

  static @Nullable InputStream open(Class<?> type) throws IOException {
    String internalName = type.getName().replace('.', '/');
    return type.getClassLoader() instanceof URLClassLoader loader && !type.getModule().isNamed()
        ? open(loader, internalName)
        : type.getResourceAsStream("/" + internalName + ".class");
  }
}
