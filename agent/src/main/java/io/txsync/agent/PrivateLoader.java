package io.txsync.agent;

import java.io.IOException;
import java.io.InputStream;
import java.security.ProtectionDomain;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/**
 * Loads the rest of the agent, and its libraries, from a folder of the jar that is on no class
 * path. So they cannot clash with the program's versions, and the access to the JDK that the agent
 * grants its own module is not granted to the program.
 */
final class PrivateLoader extends ClassLoader {
  private static final String FOLDER = "META-INF/agent/";

  static {
    registerAsParallelCapable();
  }

  private final JarFile jar;
  private final ProtectionDomain domain;

  PrivateLoader(JarFile jar, ProtectionDomain domain) {
    // No parent: the platform loader would hand out the classes of the program's named modules.
    super("txsync-agent", null);
    this.jar = jar;
    this.domain = domain;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    JarEntry entry = jar.getJarEntry(FOLDER.concat(name.replace('.', '/')).concat(".class"));
    if (entry == null) {
      throw new ClassNotFoundException(name);
    }
    try (InputStream in = jar.getInputStream(entry)) {
      byte[] bytes = in.readAllBytes();
      return defineClass(name, bytes, 0, bytes.length, domain);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  @Override
  public @Nullable InputStream getResourceAsStream(String name) {
    JarEntry entry = jar.getJarEntry(FOLDER.concat(name));
    try {
      return entry == null ? null : jar.getInputStream(entry);
    } catch (IOException unreadable) {
      return null;
    }
  }
}
